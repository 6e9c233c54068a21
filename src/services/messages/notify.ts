import { unique } from '../../domain/lists.ts';
import { mailOf, mailTimingFor, nextDigestAfter } from '../../domain/messages/mail.ts';
import { isForMembersToo, memberCopiesOf, type Recipient } from '../../domain/messages/member-copies.ts';
import { plainNotification, type NoteFields } from '../../domain/messages/notification.ts';
import type { User } from '../../domain/people/user.ts';
import { newId, pairedId } from '../../platform/ids.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { addDeliveries } from '../../store/messages/deliveries.ts';
import { addNotifications } from '../../store/messages/notifications.ts';
import { membersOf } from '../../store/people/users.ts';
import type { AppContext } from '../context.ts';

/** Adds the members of each dealer. One who is told of an event in several ways gets it once. */
async function withMembers(db: Db, recipients: Recipient[], session: Tx): Promise<Recipient[]> {
  const forDealers = recipients.filter(isForMembersToo);
  if (forDealers.length === 0) return recipients;
  const members = await membersOf(db, unique(forDealers.map(({ user }) => user.userId)), session);
  const all = [...recipients, ...forDealers.flatMap((each) => memberCopiesOf(each, members, pairedId))];
  return [...new Map(all.map((each) => [each.notification.notificationId, each])).values()];
}

/** Stores notifications. If mail is turned on, each is mailed or kept for a digest, as its user has chosen. */
export async function notify(
  { db, config, now }: AppContext,
  recipients: Recipient[],
  session: Tx,
): Promise<void> {
  const timed = (await withMembers(db, recipients, session)).map(({ user, notification }) => ({
    user,
    notification,
    timing: config.SMTP_URL && user.isActive ? mailTimingFor(user, notification) : 'NONE',
  }));
  const notifications = timed.map(({ notification, timing }) =>
    timing === 'DAILY'
      ? { ...notification, digestAt: nextDigestAfter(now(), config.TIME_ZONE) }
      : notification,
  );
  await addNotifications(db, notifications, session);
  await addDeliveries(
    db,
    timed
      .filter(({ timing }) => timing === 'AT_ONCE')
      .map(({ user, notification }) => mailOf(notification, user)),
    session,
  );
}

/** Tells each user something that is about no request. */
export function notifyPlainly(
  context: AppContext,
  notes: (NoteFields & { user: User })[],
  session: Tx,
): Promise<void> {
  const createdAt = context.now();
  const recipients = notes.map(({ user, ...fields }) => ({
    user,
    notification: plainNotification({
      ...fields,
      notificationId: newId(createdAt),
      userId: user.userId,
      createdAt,
    }),
  }));
  return notify(context, recipients, session);
}

/** Tells several users the same thing, which is about no request. */
export const notifyAll = (context: AppContext, users: User[], note: NoteFields, session: Tx): Promise<void> =>
  notifyPlainly(
    context,
    users.map((user) => ({ ...note, user })),
    session,
  );
