import type { VNode } from 'preact';
import { send } from '../api/client.ts';
import type { Share, SharedSummary, Summary } from '../api/types.ts';
import { time } from '../format.ts';
import { useLoading, usePages } from '../hooks/loading.ts';
import { recountUnread } from '../hooks/me.ts';
import { Badge, Card, Page, RequestLink, Table } from '../parts/layout.tsx';
import { Loaded, Paged } from '../parts/states.tsx';
import { SummaryBody } from '../parts/summary.tsx';

export const SharedSummaries = (): VNode => (
  <Page title="Shared Summary">
    <Card title="Shared with you">
      <Paged from={usePages<Share>('/summaries/shared')} empty="Nobody has shared a summary with you.">
        {(rows) => (
          <Table
            rows={rows}
            columns={{
              Summary: ({ sharedSummaryId, title, requestNumber, isRead }) => (
                <>
                  <a href={`#/summaries/${sharedSummaryId}`}>{title}</a> {!isRead && <Badge of="UNREAD" />}
                  <small>{requestNumber}</small>
                </>
              ),
              From: ({ sharedBy }) => sharedBy.displayName,
              Shared: ({ sharedAt }) => time(sharedAt),
            }}
          />
        )}
      </Paged>
    </Card>
    <Card title="Made by you">
      <Paged
        from={usePages<Summary>('/summaries/my')}
        empty="Close a request of yours, and you can make its summary."
      >
        {(rows) => (
          <Table
            rows={rows}
            columns={{
              Summary: (summary) => <RequestLink {...summary} note={summary.requestNumber} />,
              'Read by': ({ shares }) =>
                `${shares.filter(({ isRead }) => isRead).length} of ${shares.length}`,
              Made: ({ createdAt }) => time(createdAt),
            }}
          />
        )}
      </Paged>
    </Card>
  </Page>
);

export function SharedSummaryPage({ id }: { id: string }): VNode {
  const share = useLoading(id, () =>
    send<SharedSummary>({ method: 'PATCH', path: `/summaries/shared/${id}/view` }).finally(recountUnread),
  );
  return (
    <Loaded from={share}>
      {({ data: { title, requestNumber, sharedBy, summary } }) => (
        <Page title={title}>
          <p class="muted">
            {requestNumber} · shared by {sharedBy.displayName} <Badge of={summary.status} />
          </p>
          <Card title="Summary">
            <SummaryBody summary={summary} />
          </Card>
        </Page>
      )}
    </Loaded>
  );
}
