import type { VNode } from 'preact';
import { refreshAll, usePages } from '../api/queries.ts';
import { route, withQuery, type RowOf } from '../api/routes.ts';
import { send } from '../api/send.ts';
import { counted, joined, time } from '../format.ts';
import { useFilters } from '../hooks/location.ts';
import { Act } from '../parts/buttons.tsx';
import { Badge, Page, Tabs } from '../parts/layout.tsx';
import { Paged } from '../parts/states.tsx';

type Notification = RowOf<'GET /notifications'>;

const OWN_PAGES: Partial<Record<Notification['type'], string>> = {
  SUMMARY_SHARED: 'summaries',
  BUDGET_EXPIRING: 'budgets',
  BUDGET_CARRIED_FORWARD: 'budgets',
  BANK_CHANGED: 'account',
  COVER_ENDED: 'cover',
  DEALER_HELD: 'holds',
  DEALER_RELEASED: 'holds',
  EARNINGS_NOT_GRANTED: 'earnings?waiting=true',
  JOB_FAILING: 'admin/jobs',
  REPORT_FAILED: 'reports',
  WEBHOOK_DISABLED: 'admin/webhooks',
};

function pageOf({ type, requestId, runId, budgetCode, recoveryId }: Notification): string {
  if (type === 'BUDGET_UNUSED') return `budgets/${encodeURIComponent(budgetCode ?? '')}`;
  return recoveryId
    ? `recoveries/${recoveryId}`
    : (OWN_PAGES[type] ?? (requestId ? `requests/${requestId}` : runId ? `payments/${runId}` : ''));
}

function Entry({ notification }: { notification: Notification }): VNode {
  const { notificationId, requestNumber, budgetCode, title, message, remarks, isRead, isWaiting, createdAt } =
    notification;
  const markRead = (): Promise<unknown> =>
    send({ to: route('PATCH /notifications/:notificationId/read', { notificationId }), etag: null });
  return (
    <li>
      {/* If marking it fails on the way to its page, it simply stays unread. */}
      <a href={`#/${pageOf(notification)}`} onClick={() => void markRead().then(refreshAll, () => undefined)}>
        {title}
      </a>{' '}
      {!isRead && <Badge of="UNREAD" />}
      {isWaiting && <Badge of="TO_DO" tone="warn" />}
      <div>{message}</div>
      {remarks && <blockquote>{remarks}</blockquote>}
      <small>{joined(requestNumber ?? budgetCode, time(createdAt))}</small>
      {!isRead && (
        <Act look="quiet" done="" work={markRead}>
          Mark as read
        </Act>
      )}
      <Act
        look="quiet"
        done={`Cleared: ${title}`}
        work={() =>
          send({ to: route('DELETE /notifications/:notificationId', { notificationId }), etag: null })
        }
      >
        Clear
      </Act>
    </li>
  );
}

const pageWith = (isRead?: string): string => withQuery('/notifications', { isRead });

export function Notifications(): VNode {
  const { isRead } = useFilters<'GET /notifications'>();
  const pages = usePages(route('GET /notifications', { isRead }));
  // Only those that are on screen are marked. One that has come since, or is on a later page, stays unread.
  const notificationIds = (pages.data?.rows ?? [])
    .filter((row) => !row.isRead)
    .map(({ notificationId }) => notificationId);
  const markShown = (
    <Act
      done={`${counted(notificationIds.length, 'notification')} marked as read`}
      work={() => send({ to: route('POST /notifications/read-all'), etag: null, body: { notificationIds } })}
    >
      Mark {pages.more ? 'those shown' : 'all'} as read
    </Act>
  );
  return (
    <Page title="Notifications" tools={notificationIds.length > 0 && markShown}>
      <Tabs
        label="Views"
        of={[
          [pageWith(), 'All'],
          [pageWith('false'), 'Unread'],
        ]}
        current={pageWith(isRead)}
      />
      <div class="card">
        <Paged from={pages} empty={isRead ? 'You have read them all.' : 'You have no notifications.'}>
          {(items) => (
            <ul class="feed">
              {items.map((item) => (
                <Entry key={item.notificationId} notification={item} />
              ))}
            </ul>
          )}
        </Paged>
      </div>
    </Page>
  );
}
