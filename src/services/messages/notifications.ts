import type { NotificationType } from '../../../models/vocabulary.ts';
import type { Actor } from '../../domain/access/actor.ts';
import { readsFor } from '../../domain/access/outlets.ts';
import { unique } from '../../domain/lists.ts';
import type { Notification } from '../../domain/messages/notification.ts';
import { asItStands, isAboutTask, type CurrentNotification } from '../../domain/messages/waiting.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { taskOf } from '../../domain/workflows/separation.ts';
import { findClaimsForLists } from '../../store/claims/load.ts';
import * as store from '../../store/messages/notifications.ts';
import { findHolds } from '../../store/payments/dealer-holds.ts';
import { draftRuns } from '../../store/payments/runs.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { findRecoveries } from '../../store/recoveries/recoveries.ts';
import { findRunningWorkflows } from '../../store/workflows/inbox.ts';
import type { AppContext, Call } from '../context.ts';

/** Says of each notification whether its task still waits. However many there are, that takes only a few queries. */
export async function asTheyStand(
  { db }: AppContext,
  reader: Actor,
  notifications: Notification[],
): Promise<CurrentNotification[]> {
  const tasks = notifications.filter(isAboutTask);
  const requestIdsOf = (matches: (type: NotificationType) => boolean): string[] =>
    unique(tasks.filter(({ type }) => matches(type)).flatMap(({ requestId }) => requestId ?? []));
  const [workflows, claims, runs, recoveries] = await Promise.all([
    findRunningWorkflows(
      db,
      requestIdsOf((type) => type !== 'SETTLEMENT_DUE'),
    ),
    findClaimsForLists(
      db,
      requestIdsOf((type) => type === 'SETTLEMENT_DUE'),
    ),
    tasks.some(({ runId }) => runId) ? draftRuns(db) : [],
    findRecoveries(db, unique(tasks.flatMap(({ recoveryId }) => recoveryId ?? []))),
  ]);
  const approverIds = requestIdsOf((type) => type === 'TASK_STRANDED')
    .flatMap((requestId) => workflows.get(requestId) ?? [])
    .flatMap((workflow) => taskOf(workflow)?.approverIds ?? []);
  const approvers = await findUsersBy(db, 'userId', unique(approverIds));
  const holds = await findHolds(db, unique([...claims.values()].map(({ dealer }) => dealer.userId)));
  const states = {
    workflows,
    claims,
    approvers,
    recoveries,
    heldDealerIds: [...holds.keys()],
    draftRunIds: runs.map(({ runId }) => runId),
  };
  return notifications.map((notification) => asItStands(notification, reader, states));
}

export async function listNotifications(
  call: Call,
  query: PageRequest & { isRead?: boolean },
): Promise<Page<CurrentNotification>> {
  const page = await store.listNotifications(call.db, call.actor, query.isRead, query);
  return { ...page, items: await asTheyStand(call, call.actor, page.items) };
}

async function ownNotification(call: Call, notificationId: string): Promise<CurrentNotification> {
  const found = await store.findNotification(call.db, call.actor.userId, notificationId);
  const isOwn = found && readsFor(call.actor, found.forDealerId ?? found.userId);
  const [current] = await asTheyStand(call, call.actor, isOwn ? [found] : []);
  return current ?? refuse(notFound('notification'));
}

/** Without `notificationIds` it marks all, also those that came after the caller last looked. */
export const markManyRead = ({ db, actor, now }: Call, notificationIds?: string[]): Promise<number> =>
  store.markRead(db, actor.userId, notificationIds, now());

export async function markRead(call: Call, notificationId: string): Promise<CurrentNotification> {
  await markManyRead(call, [notificationId]);
  return ownNotification(call, notificationId);
}

export async function clearNotification(call: Call, notificationId: string): Promise<CurrentNotification> {
  const notification = await markRead(call, notificationId);
  await store.clearNotification(call.db, call.actor.userId, notificationId, call.now());
  return notification;
}
