import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import type { EventType } from '../../../models/vocabulary.ts';
import { notificationOf } from '../../domain/messages/notification.ts';
import { isStranded, recipientsOf } from '../../domain/messages/recipients.ts';
import { isWantedBy, webhookCallOf } from '../../domain/messages/webhook.ts';
import { actorOf, isDealer } from '../../domain/people/user.ts';
import { keepsEtag } from '../../domain/requests/trail.ts';
import { unique } from '../../domain/text.ts';
import { pairedId, timeOfId } from '../../platform/ids.ts';
import { inTransaction, type Tx } from '../../store/db.ts';
import { markInstants } from '../../store/kpis/marks.ts';
import { addDeliveries, allWebhooks } from '../../store/messages/deliveries.ts';
import { clearFromOutbox, outboxWaitingSince, readOutbox } from '../../store/messages/outbox.ts';
import { activeManagers, delegatesOf, findUsersBy } from '../../store/people/users.ts';
import { today, type AppContext } from '../context.ts';
import { notify } from './notify.ts';

async function notifyPeople(context: AppContext, entries: TrailEntryDocument[], session: Tx): Promise<void> {
  const { db } = context;
  const userIds = unique(
    entries.flatMap(({ notices, announcement }) => [
      ...notices.map(({ userId }) => userId),
      ...(announcement?.task.approverIds ?? []),
    ]),
  );
  const hasSettlements = entries.some(({ barredSettlerIds }) => barredSettlerIds);
  if (userIds.length === 0 && !hasSettlements) return;
  const delegates = (await delegatesOf(db, userIds, session)).map((user) => actorOf(user, today(context)));
  const named = await findUsersBy(db, 'userId', userIds, session);
  const users = new Map([...named, ...delegates].map((user) => [user.userId, user]));
  const needsManagers = hasSettlements || entries.some((entry) => isStranded(entry, users));
  const managers = needsManagers ? await activeManagers(db, session) : [];
  for (const manager of managers) users.set(manager.userId, manager);
  const recipients = entries.flatMap((entry) =>
    recipientsOf(entry, { users, delegates, managers }).flatMap((notice) => {
      const user = users.get(notice.userId);
      return user && !(entry.staffOnly && isDealer(user))
        ? [{ user, notification: notificationOf(entry, notice, pairedId(entry.activityId, user.userId)) }]
        : [];
    }),
  );
  await notify(context, recipients, session);
}

async function queueWebhookCalls(
  { db }: AppContext,
  entries: TrailEntryDocument[],
  session: Tx,
): Promise<void> {
  const calls = (await allWebhooks(db, session)).flatMap((webhook) =>
    entries
      .filter((entry) => isWantedBy(webhook, entry))
      .map((entry) => webhookCallOf(entry, webhook, pairedId(entry.activityId, webhook.webhookId))),
  );
  await addDeliveries(db, calls, session);
}

/** A run writes these for thousands of claims at once, and none of them changes a figure. */
const KEEPS_FIGURES: EventType[] = ['PAYMENT_PREPARED', 'PAYMENT_CANCELLED', 'PAYMENT_APPROVED'];

async function markKpis({ db }: AppContext, entries: TrailEntryDocument[], session: Tx): Promise<void> {
  const claimIds = unique(
    entries
      .filter(
        (entry) =>
          entry.templateType === 'DEALER_CLAIM' && !keepsEtag(entry) && !KEEPS_FIGURES.includes(entry.type),
      )
      .map(({ requestId }) => requestId),
  );
  const decidedAt = entries.filter(({ turnaround }) => turnaround).map(({ at }) => at);
  await markInstants(db, 'claims', claimIds.map(timeOfId), session);
  await markInstants(db, 'decisions', decidedAt, session);
}

export const hasEventsWaiting = async ({ db }: AppContext): Promise<boolean> =>
  (await outboxWaitingSince(db)) !== null;

/**
 * Turns a batch of outbox entries into notifications, deliveries and KPI marks, and clears it, in one
 * transaction. So each entry has its effects once, however often the job runs. Gives true if more may be
 * waiting.
 */
export const dispatchEvents = (context: AppContext): Promise<boolean> =>
  inTransaction(context.db, async (session) => {
    const { entries, hasMore } = await readOutbox(context.db, session);
    if (entries.length === 0) return false;
    await notifyPeople(context, entries, session);
    await queueWebhookCalls(context, entries, session);
    await markKpis(context, entries, session);
    await clearFromOutbox(context.db, entries, session);
    return hasMore;
  });
