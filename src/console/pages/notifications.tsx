import type { VNode } from 'preact';
import { send } from '../api/client.ts';
import type { Notification } from '../api/types.ts';
import { time } from '../format.ts';
import { usePages } from '../hooks/loading.ts';
import { recountUnread } from '../hooks/me.ts';
import { Badge, Page } from '../parts/layout.tsx';
import { Act, Paged } from '../parts/states.tsx';

function addressOf({
  type,
  requestId,
  runId,
  budgetCode,
}: Pick<Notification, 'type' | 'requestId' | 'runId' | 'budgetCode'>): string {
  if (type === 'SUMMARY_SHARED') return '#/summaries';
  if (requestId) return `#/requests/${requestId}`;
  if (runId) return `#/payments/${runId}`;
  return budgetCode ? '#/budgets' : '#/notifications';
}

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
      recountUnread,
      () => undefined,
    );
  return (
    <li>
      <a href={addressOf({ type, requestId, runId, budgetCode })} onClick={markRead}>
        {title}
      </a>{' '}
      {!isRead && <Badge of="UNREAD" />}
      <div>{message}</div>
      {remarks && <blockquote>{remarks}</blockquote>}
      <small>{[requestNumber ?? budgetCode, time(createdAt)].filter(Boolean).join(' · ')}</small>
    </li>
  );
}

export function Notifications(): VNode {
  const notifications = usePages<Notification>('/notifications');
  const readAll = (): Promise<unknown> =>
    send({ path: '/notifications/read-all' }).then(notifications.reload).then(recountUnread);
  return (
    <Page title="Notifications" tools={<Act work={readAll}>Mark all as read</Act>}>
      <div class="card">
        <Paged from={notifications} empty="You have no notifications.">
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
}
