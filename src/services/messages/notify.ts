import {
  mailOf,
  plainNotification,
  type NoteFields,
  type Notification,
} from '../../domain/messages/messages.ts';
import type { User } from '../../domain/people/user.ts';
import { newId } from '../../platform/ids.ts';
import type { Tx } from '../../store/db.ts';
import { addDeliveries } from '../../store/messages/deliveries.ts';
import { addNotifications } from '../../store/messages/notifications.ts';
import type { AppContext } from '../context.ts';

/** Stores notifications, and a mail for each whose user is active, if mail is turned on. */
export async function notify(
  { db, config }: AppContext,
  recipients: { user: User; notification: Notification }[],
  session: Tx,
): Promise<void> {
  await addNotifications(
    db,
    recipients.map(({ notification }) => notification),
    session,
  );
  const mailed = config.SMTP_URL ? recipients.filter(({ user }) => user.isActive) : [];
  await addDeliveries(
    db,
    mailed.map(({ user, notification }) => mailOf(notification, user.email, config.PUBLIC_URL)),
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
