import type { VNode } from 'preact';
import { read, send, withQuery } from '../../api/client.ts';
import { useApi } from '../../api/queries.ts';
import type { Summary, User } from '../../api/types.ts';
import { time } from '../../format.ts';
import { CommandForm } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { fieldError, Form, type Submission } from '../../forms/form.tsx';
import { PersonField } from '../../forms/pickers.tsx';
import { useMe } from '../../hooks/me.ts';
import { Badge, Card, Table } from '../../parts/layout.tsx';
import { Act, Loaded } from '../../parts/states.tsx';
import { SummaryBody } from '../../parts/summary.tsx';
import type { OpenRequest } from './open-request.ts';

function Sharing({ summary: { summaryId, shares } }: { summary: Summary }): VNode {
  const path = `/summaries/${summaryId}/share`;
  async function share({ body, send }: Submission): Promise<string> {
    const email = typeof body.email === 'string' ? body.email.toLowerCase() : '';
    const user = (await read<User[]>(withQuery('/users', { q: email, limit: 200 }))).data.find(
      (each) => each.email === email,
    );
    if (!user) throw fieldError('email', 'is not the address of a known user');
    await send({ path, body: { userIds: [user.userId] } });
    return `Shared with ${user.displayName}`;
  }
  return (
    <>
      {shares.length > 0 && (
        <Table
          rows={shares}
          columns={{
            'Shared with': ({ sharedWith }) => sharedWith.displayName,
            Read: ({ viewedAt }) => (viewedAt ? time(viewedAt) : <Badge of="UNREAD" />),
            Actions: ({ sharedWith }) => (
              <Act
                look="quiet"
                done="It is no longer shared"
                work={() => send({ method: 'DELETE', path: `${path}/${sharedWith.userId}` })}
              >
                Stop sharing
              </Act>
            ),
          }}
        />
      )}
      <Form draft={path} label="Share the summary" submit={share}>
        <PersonField name="email" label="Share with" hint="They see the summary, not the request" />
      </Form>
    </>
  );
}

export function SummaryCard({
  request: {
    workflow: { requestId },
  },
}: {
  request: OpenRequest;
}): VNode {
  const { isDealer } = useMe();
  return (
    <Card title="Summary">
      <Loaded from={useApi<Summary[]>(`/summaries/my?requestId=${requestId}`)}>
        {({ data: [summary] }) =>
          summary ? (
            <>
              <SummaryBody summary={summary} />
              {!isDealer && <Sharing summary={summary} />}
            </>
          ) : (
            <CommandForm
              draft={`${requestId} summary`}
              path="/summaries"
              label="Make the summary"
              done="The summary is made"
              bodyOf={(body) => ({ ...body, requestId })}
            >
              <Field
                name="closingRemarks"
                label="Closing remarks"
                kind="long"
                hint="If left empty, those that you wrote on closing"
              />
            </CommandForm>
          )
        }
      </Loaded>
    </Card>
  );
}
