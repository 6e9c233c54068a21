import { ownIds } from '../../domain/access/outlets.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Notification } from '../../domain/messages/notification.ts';
import { isMember, type User } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';

export const addNotifications = (db: Db, notifications: Notification[], session: Tx): Promise<void> =>
  insertAll(db.driver.notifications, notifications, ({ notificationId }) => notificationId, session);

export function listNotifications(
  db: Db,
  reader: User,
  isRead: boolean | undefined,
  page: PageRequest,
): Promise<Page<Notification>> {
  // A cleared notification is always read, so the unread ones can be counted from the index alone.
  const uncleared = isRead !== false && { clearedAt: { $exists: false } };
  const ofOwnDealers = isMember(reader) && { forDealerId: { $in: [null, ...ownIds(reader)] } };
  const filter = {
    userId: reader.userId,
    ...(isRead !== undefined && { isRead }),
    ...uncleared,
    ...ofOwnDealers,
  };
  return pageOf(db.driver.notifications, { filters: [filter], index: 'inbox' }, page);
}

/** Marks these notifications of the user, or all of them. Gives how many were unread. */
export async function markRead(
  db: Db,
  userId: string,
  notificationIds: string[] | undefined,
  readAt: Date,
): Promise<number> {
  const filter = { userId, isRead: false, ...(notificationIds && { _id: { $in: notificationIds } }) };
  return (await db.notifications.updateMany(filter, { $set: { isRead: true, readAt } })).modifiedCount;
}

/** A cleared notification also leaves the digest that it waits for. */
export async function clearNotification(
  db: Db,
  userId: string,
  notificationId: string,
  clearedAt: Date,
): Promise<void> {
  await db.notifications.updateOne(
    { _id: notificationId, userId },
    { $set: { clearedAt }, $unset: { digestAt: true } },
  );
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
