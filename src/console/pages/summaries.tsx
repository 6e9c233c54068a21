import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { call } from '../api/client.ts';
import { refresh, useApi } from '../api/queries.ts';
import { route } from '../api/routes.ts';
import { joined, time, words } from '../format.ts';
import { Badge, Card, Named, Page } from '../parts/layout.tsx';
import { List, Loaded } from '../parts/states.tsx';
import { SummaryBody } from '../parts/summary.tsx';
import { StopSharing } from './request/summary.tsx';

/** Is shown only to a successor or an administrator who has any. */
function Inherited(): VNode | null {
  const first = useApi(route('GET /summaries/inherited', { limit: 1 }));
  return first.data?.data.length === 0 || (!first.data && !first.error) ? null : (
    <Card title="Made by people who have left">
      <List
        of={route('GET /summaries/inherited')}
        keyOf={({ summaryId }) => summaryId}
        empty="There are none."
        columns={{
          Summary: ({ title, requestNumber }) => <Named name={title} note={requestNumber} />,
          'Shared with': ({ summaryId, shares }) =>
            shares.length === 0 ? (
              'Nobody'
            ) : (
              <>
                {shares.map(({ sharedWith }) => (
                  <p key={sharedWith.userId}>
                    {sharedWith.displayName} <StopSharing summaryId={summaryId} person={sharedWith} />
                  </p>
                ))}
              </>
            ),
        }}
      />
    </Card>
  );
}

export const SharedSummaries = (): VNode => (
  <Page title="Summaries">
    <Card title="Shared with you">
      <List
        of={route('GET /summaries/shared')}
        keyOf={({ sharedSummaryId }) => sharedSummaryId}
        empty="Nobody has shared a summary with you."
        columns={{
          Summary: ({ sharedSummaryId, title, requestNumber }) => (
            <Named name={title} to={`/summaries/${sharedSummaryId}`} note={requestNumber} />
          ),
          From: ({ sharedBy }) => sharedBy.displayName,
          Shared: ({ sharedAt, isRead }) => (
            <>
              {time(sharedAt)} {!isRead && <Badge of="UNREAD" />}
            </>
          ),
        }}
      />
    </Card>
    <Card title="Made by you">
      <List
        of={route('GET /summaries/my')}
        keyOf={({ summaryId }) => summaryId}
        empty="Close a request of yours, and you can make its summary."
        columns={{
          Summary: ({ requestId, title, requestNumber }) => (
            <Named name={title} to={`/requests/${requestId}`} note={requestNumber} />
          ),
          'Read by': ({ shares }) => `${shares.filter(({ isRead }) => isRead).length} of ${shares.length}`,
          Made: ({ createdAt }) => time(createdAt),
        }}
      />
    </Card>
    <Inherited />
  </Page>
);

export function SharedSummaryPage({ id }: { id: string }): VNode {
  // Reading it marks it as read, which changes the count beside the menu.
  const shared = useQuery({
    queryKey: ['summary', id],
    queryFn: () =>
      call(route('PATCH /summaries/shared/:sharedSummaryId/view', { sharedSummaryId: id })).finally(
        () => void refresh('GET /summaries/shared'),
      ),
  });
  return (
    <Loaded from={shared}>
      {({ data: { title, requestNumber, sharedBy, summary } }) => (
        <Page
          title={title}
          note={joined(requestNumber, `shared by ${sharedBy.displayName}`, words(summary.status))}
        >
          <Card title="Summary">
            <SummaryBody summary={summary} />
          </Card>
        </Page>
      )}
    </Loaded>
  );
}
