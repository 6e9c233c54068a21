import type { Notification } from '../../domain/messages/messages.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db, Tx } from '../db.ts';
import { pageOf } from '../paging.ts';

export async function addNotifications(db: Db, notifications: Notification[], session: Tx): Promise<void> {
  if (notifications.length > 0)
    await db.driver.notifications.insertMany(
      notifications.map((notification) => ({ _id: notification.notificationId, ...notification })),
      { session },
    );
}

export const listNotifications = (
  db: Db,
  userId: string,
  isRead: boolean | undefined,
  page: PageRequest,
): Promise<Page<Notification>> =>
  pageOf(
    db.notifications,
    { filters: [{ userId, ...(isRead !== undefined && { isRead }) }], index: 'inbox' },
    page,
  );

export async function markRead(
  db: Db,
  userId: string,
  notificationId: string,
  readAt: Date,
): Promise<Notification | null> {
  await db.notifications.updateOne(
    { _id: notificationId, userId, isRead: false },
    { $set: { isRead: true, readAt } },
  );
  return db.notifications.findOne({ _id: notificationId, userId }).lean();
}

export async function markAllRead(db: Db, userId: string, readAt: Date): Promise<number> {
  return (await db.notifications.updateMany({ userId, isRead: false }, { $set: { isRead: true, readAt } }))
    .modifiedCount;
}
