import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { send, type Answer } from '../api/client.ts';
import { queries, type Loading } from '../api/queries.ts';
import type { Share, SharedSummary, Summary } from '../api/types.ts';
import { joined, time, words } from '../format.ts';
import { Badge, Card, Named, Page } from '../parts/layout.tsx';
import { List, Loaded } from '../parts/states.tsx';
import { SummaryBody } from '../parts/summary.tsx';

export const SharedSummaries = (): VNode => (
  <Page title="Summaries">
    <Card title="Shared with you">
      <List<Share>
        path="/summaries/shared"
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
      <List<Summary>
        path="/summaries/my"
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
  </Page>
);

export function SharedSummaryPage({ id }: { id: string }): VNode {
  const view = (): Promise<Answer<SharedSummary>> =>
    send<SharedSummary>({
      method: 'PATCH',
      path: `/summaries/shared/${encodeURIComponent(id)}/view`,
    }).finally(
      () => void queries.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'summary' }),
    );
  const shared: Loading<Answer<SharedSummary>> = useQuery({ queryKey: ['summary', id], queryFn: view });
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
