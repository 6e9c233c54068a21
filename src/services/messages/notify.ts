import { mailOf, mailTimingFor, nextDigestAfter } from '../../domain/messages/mail.ts';
import { plainNotification, type NoteFields, type Notification } from '../../domain/messages/notification.ts';
import type { User } from '../../domain/people/user.ts';
import { newId } from '../../platform/ids.ts';
import type { Tx } from '../../store/database/db.ts';
import { addDeliveries } from '../../store/messages/deliveries.ts';
import { addNotifications } from '../../store/messages/notifications.ts';
import type { AppContext } from '../context.ts';

/** Stores notifications. If mail is turned on, each is mailed or kept for a digest, as its user has chosen. */
export async function notify(
  { db, config, now }: AppContext,
  recipients: { user: User; notification: Notification }[],
  session: Tx,
): Promise<void> {
  const timed = recipients.map(({ user, notification }) => ({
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
