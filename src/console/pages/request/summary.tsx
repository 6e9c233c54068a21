import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import type { Summary } from '../../api/types.ts';
import { time } from '../../format.ts';
import { CommandButton, CommandForm } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { PersonField } from '../../forms/pickers.tsx';
import { useMe } from '../../hooks/me.ts';
import { Badge, Card, Table } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { SummaryBody } from '../../parts/summary.tsx';
import type { OpenRequest } from './open-request.ts';

interface Shared {
  summaryId: string;
  person: Summary['shares'][number]['sharedWith'];
}

export const StopSharing = ({ summaryId, person: { userId, displayName } }: Shared): VNode => (
  <CommandButton
    opener="Stop sharing"
    title={`Stop sharing with ${displayName}`}
    look="quiet"
    to={route('DELETE /summaries/:summaryId/share/:userId', { summaryId, userId })}
    etag={null}
    done={`It is no longer shared with ${displayName}`}
  />
);

const Sharing = ({ summary: { summaryId, shares } }: { summary: Summary }): VNode => (
  <>
    {shares.length > 0 && (
      <Table
        rows={shares}
        keyOf={({ sharedSummaryId }) => sharedSummaryId}
        columns={{
          'Shared with': ({ sharedWith }) => sharedWith.displayName,
          Read: ({ viewedAt, isRead }) => (isRead && viewedAt ? time(viewedAt) : <Badge of="UNREAD" />),
          Actions: ({ sharedWith }) => <StopSharing summaryId={summaryId} person={sharedWith} />,
        }}
      />
    )}
    <CommandForm
      label="Share the summary"
      to={route('POST /summaries/:summaryId/share', { summaryId })}
      etag={null}
      done="The summary is shared"
    >
      {(field) => (
        <PersonField
          name={field('emails')}
          kind="list"
          label="Share with"
          hint="They see the summary, not the request"
        />
      )}
    </CommandForm>
  </>
);

const Correction = ({ summary: { summaryId, closingRemarks, etag } }: { summary: Summary }): VNode => (
  <CommandButton
    opener="Correct the remarks"
    label="Save"
    draft={`summary ${summaryId}`}
    to={route('PATCH /summaries/:summaryId', { summaryId })}
    etag={etag}
    editing={{ closingRemarks }}
    done="The summary is corrected"
  >
    {(field) => (
      <Field
        name={field('closingRemarks')}
        label="Closing remarks"
        kind="long"
        isClearable
        hint="Everyone it is shared with sees the change"
      />
    )}
  </CommandButton>
);

export function SummaryCard({ request: { requestId } }: { request: OpenRequest }): VNode {
  const { isStaff } = useMe();
  return (
    <Card title="Summary">
      <Loaded from={useApi(route('GET /summaries/my', { requestId }))}>
        {({ data: [summary] }) =>
          summary ? (
            <>
              <SummaryBody summary={summary} tools={<Correction summary={summary} />} />
              {isStaff && <Sharing summary={summary} />}
            </>
          ) : (
            <CommandForm
              draft={`${requestId} summary`}
              to={route('POST /summaries')}
              etag={null}
              fixed={{ requestId }}
              label="Make the summary"
              done="The summary is made"
            >
              {(field) => (
                <Field
                  name={field('closingRemarks')}
                  label="Closing remarks"
                  kind="long"
                  hint="If left empty, those that you wrote on closing"
                />
              )}
            </CommandForm>
          )
        }
      </Loaded>
    </Card>
  );
}
