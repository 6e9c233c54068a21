import type { VNode } from 'preact';
import { send } from '../api/client.ts';
import { refreshAll, usePages } from '../api/queries.ts';
import type { Notification } from '../api/types.ts';
import { joined, time } from '../format.ts';
import { Badge, Page } from '../parts/layout.tsx';
import { Act, Paged } from '../parts/states.tsx';

const OWN_PAGES: Partial<Record<Notification['type'], string>> = {
  SUMMARY_SHARED: 'summaries',
  BUDGET_EXPIRING: 'budgets',
  BANK_CHANGED: 'account',
  WEBHOOK_DISABLED: 'admin/webhooks',
};

function Entry({
  runId,
  notificationId,
  type,
  requestId,
  requestNumber,
  budgetCode,
  title,
  message,
  remarks,
  isRead,
  createdAt,
}: Notification): VNode {
  // If this fails the notification simply stays unread.
  const markRead = (): void =>
    void send({ method: 'PATCH', path: `/notifications/${notificationId}/read` }).then(
      refreshAll,
      () => undefined,
    );
  return (
    <li>
      <a
        href={`#/${OWN_PAGES[type] ?? (requestId ? `requests/${requestId}` : `payments/${runId ?? ''}`)}`}
        onClick={markRead}
      >
        {title}
      </a>{' '}
      {!isRead && <Badge of="UNREAD" />}
      <div>{message}</div>
      {remarks && <blockquote>{remarks}</blockquote>}
      <small>{joined(requestNumber ?? budgetCode, time(createdAt))}</small>
    </li>
  );
}

export const Notifications = (): VNode => (
  <Page
    title="Notifications"
    tools={
      <Act done="All are read" work={() => send({ path: '/notifications/read-all' })}>
        Mark all as read
      </Act>
    }
  >
    <div class="card">
      <Paged from={usePages<Notification>('/notifications')} empty="You have no notifications.">
        {(items) => (
          <ul class="feed">
            {items.map((item) => (
              <Entry key={item.notificationId} {...item} />
            ))}
          </ul>
        )}
      </Paged>
    </div>
  </Page>
);
