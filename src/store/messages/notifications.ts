import { LIMITS } from '../../domain/limits.ts';
import type { Notification } from '../../domain/messages/notification.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';

export const addNotifications = (db: Db, notifications: Notification[], session: Tx): Promise<void> =>
  insertAll(db.driver.notifications, notifications, ({ notificationId }) => notificationId, session);

export const listNotifications = (
  db: Db,
  userId: string,
  isRead: boolean | undefined,
  page: PageRequest,
): Promise<Page<Notification>> =>
  pageOf(
    db.driver.notifications,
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

export const findNotification = (
  db: Db,
  userId: string,
  notificationId: string,
): Promise<Notification | null> => db.notifications.findOne({ _id: notificationId, userId }).lean();

export type DigestKey = Required<Pick<Notification, 'userId' | 'digestAt'>>;

export async function nextDigestDue(db: Db, now: Date): Promise<DigestKey | null> {
  const first = await db.notifications.findOne({ digestAt: { $lte: now } }, null, { hint: 'digest' }).lean();
  return first?.digestAt ? { userId: first.userId, digestAt: first.digestAt } : null;
}

/** Takes a digest's notifications off the waiting list. Gives the first of them, and the count of all. */
export async function takeDigest(
  db: Db,
  key: DigestKey,
  session: Tx,
): Promise<{ notifications: Notification[]; count: number }> {
  const notifications = await db.notifications
    .find(key, null, { session, sort: { _id: 1 }, limit: LIMITS.digestEntries })
    .lean();
  const { matchedCount } = await db.notifications.updateMany(
    key,
    { $unset: { digestAt: true } },
    { session },
  );
  return { notifications, count: matchedCount };
}
