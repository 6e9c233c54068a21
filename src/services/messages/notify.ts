import { mailOf, type Notification } from '../../domain/messages/messages.ts';
import type { User } from '../../domain/people/user.ts';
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
