import { actsFor, readsFor } from '../access/outlets.ts';
import { isDealer, type User } from '../people/user.ts';
import type { Notification } from './notification.ts';

export interface Recipient {
  user: User;
  notification: Notification;
  /** The user who did what it tells of. */
  causedById?: string;
}

/** A summary is shared with one reader, so a member could not open it. */
export const isForMembersToo = ({ user, notification }: Recipient): boolean =>
  isDealer(user) && user.isActive && notification.type !== 'SUMMARY_SHARED';

/** Gives the members' copies of a dealer's notification. Only those who can do a task are reminded of it. */
export function memberCopiesOf(
  { user: dealer, notification, causedById }: Recipient,
  members: User[],
  pairedId: (id: string, userId: string) => string,
): Recipient[] {
  const { notificationId, activityId, requestId, type, title } = notification;
  const isReader = type === 'TAT_REMINDER' || type === 'TAT_BREACHED' ? actsFor : readsFor;
  return members
    .filter((member) => member.isActive && member.userId !== causedById && isReader(member, dealer.userId))
    .map((user) => ({
      user,
      notification: {
        ...notification,
        notificationId: pairedId(activityId ?? notificationId, user.userId),
        userId: user.userId,
        forDealerId: dealer.userId,
        // A request names its dealer. Other news must, because a member can belong to several. An allocation's
        // name has it already.
        title:
          requestId === null && !title.endsWith(`: ${dealer.displayName}`)
            ? `${dealer.displayName}: ${title}`
            : title,
      },
    }));
}
