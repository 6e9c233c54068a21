import type { NotificationType } from '../../../models/vocabulary.ts';
import type { Actor } from '../access/actor.ts';
import { can } from '../access/permissions.ts';
import { reaches } from '../access/reach.ts';
import { isStaff, type User } from '../people/user.ts';
import type { WorkflowEvent } from '../workflows/event.ts';
import { isAlert, type Announcement, type Notice } from '../workflows/notices.ts';
import { isFitFor } from '../workflows/separation.ts';
import { idsOf } from '../workflows/workflow.ts';

interface AnnouncedEvent extends Pick<WorkflowEvent, 'type' | 'actor'> {
  notices: Notice[];
  announcement?: Announcement;
  barredSettlerIds?: string[];
}

export interface Audience {
  /** Holds everyone whom the event names. */
  users: Map<string, User>;
  delegates: Actor[];
  /** The active staff who may settle claims, or steer other people's requests. */
  managers: User[];
  /** The region of the claim that waits to be settled. */
  region?: string | null;
}

/**
 * An announcement says who got a task from the event. An entry written before data format 3 has none, so one is
 * rebuilt from its `TASK_ASSIGNED` notices.
 */
function announcementOf({ notices, announcement }: AnnouncedEvent): Announcement {
  if (announcement) return announcement;
  const approverIds = notices.filter(({ type }) => type === 'TASK_ASSIGNED').map(({ userId }) => userId);
  const task = {
    approverIds,
    votesNeeded: approverIds.length,
    barredIds: [],
    requiredRole: null,
    needsStaff: false,
  };
  return { task, recipientIds: approverIds };
}

/** True if the event opens a task that too few of its approvers can do. */
export function isStranded(event: AnnouncedEvent, users: Audience['users']): boolean {
  const { task } = announcementOf(event);
  const fit = task.approverIds
    .flatMap((userId) => users.get(userId) ?? [])
    .filter((user) => isFitFor(task, user));
  return !isAlert(event) && fit.length < task.votesNeeded;
}

/**
 * Adds to the event's own notices those for the managers who may settle the claim, and for the delegates of its
 * approvers. If too few approvers are able to do the task, every ADMIN is notified too.
 */
export function recipientsOf(
  event: AnnouncedEvent,
  { users, delegates, managers, region = null }: Audience,
): Notice[] {
  const { barredSettlerIds, actor } = event;
  const settlers = managers.filter(
    (user) =>
      barredSettlerIds?.includes(user.userId) === false &&
      user.userId !== actor?.userId &&
      can(user, 'creditNotes.write') &&
      reaches(user, region),
  );
  const admins = managers.filter((user) => can(user, 'requests.steer'));
  const { task, recipientIds } = announcementOf(event);
  const coveredIds = idsOf(
    recipientIds
      .flatMap((userId) => users.get(userId) ?? [])
      .filter((user) => user.isActive && isStaff(user)),
  );
  const covering = delegates.filter(
    (delegate) =>
      isFitFor(task, delegate) &&
      isStaff(delegate) &&
      delegate.userId !== event.actor?.userId &&
      delegate.coveringFor.some((userId) => coveredIds.includes(userId)),
  );
  const noticeTo =
    (type: NotificationType) =>
    ({ userId }: User): Notice => ({ userId, type });
  const all = [
    ...event.notices,
    ...settlers.map(noticeTo('SETTLEMENT_DUE')),
    ...covering.map(noticeTo(isAlert(event) ? event.type : 'TASK_ASSIGNED')),
    ...(isStranded(event, users) ? admins : []).map(noticeTo('TASK_STRANDED')),
  ];
  // Each person gets one notice. A later one in the list replaces an earlier one.
  return [...new Map(all.map((notice) => [notice.userId, notice])).values()];
}
