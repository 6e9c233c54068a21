import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import type { EventType } from '../../../models/vocabulary.ts';
import { actorOf } from '../../domain/access/actor.ts';
import { isLimited } from '../../domain/access/reach.ts';
import { unique } from '../../domain/lists.ts';
import { notificationOf } from '../../domain/messages/notification.ts';
import { isStranded, recipientsOf, type Audience } from '../../domain/messages/recipients.ts';
import { isWantedBy, webhookCallOf } from '../../domain/messages/webhook.ts';
import { paymentIdOf } from '../../domain/messages/wording.ts';
import { isStaff } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { messageOf } from '../../domain/refusal.ts';
import { newId, pairedId, timeOfId } from '../../platform/ids.ts';
import { queueDispatched } from '../../store/changes/queue.ts';
import { findClaimsForLists } from '../../store/claims/load.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { isOutage } from '../../store/database/errors.ts';
import { markedInstantsOf, markInstants } from '../../store/kpis/marks.ts';
import { addDeliveries, allWebhooks } from '../../store/messages/deliveries.ts';
import {
  clearFromOutbox,
  countOutbox,
  listSetAside,
  OUTBOX_PARTITIONS,
  outboxKeys,
  readOutbox,
  returnToOutbox,
  setEntryAside,
  WHOLE_OUTBOX,
  type OutboxKey,
} from '../../store/messages/outbox.ts';
import { findPayments } from '../../store/payments/payments.ts';
import { activeHolders, delegatesOf, findUsersBy } from '../../store/people/users.ts';
import { commit, today, type AppContext, type Call } from '../context.ts';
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
  const managers = needsManagers
    ? await activeHolders(db, ['creditNotes.write', 'requests.steer'], session)
    : [];
  for (const manager of managers) users.set(manager.userId, manager);
  const paymentIds = unique(entries.flatMap((entry) => paymentIdOf(entry) ?? []));
  const payments = await findPayments(db, paymentIds, session);
  const payableIds = entries.flatMap(({ requestId, barredSettlerIds }) =>
    barredSettlerIds ? requestId : [],
  );
  const payable = await findClaimsForLists(db, managers.some(isLimited) ? unique(payableIds) : []);
  const audienceOf = ({ requestId }: TrailEntryDocument): Audience => ({
    users,
    delegates,
    managers,
    region: payable.get(requestId)?.dealer.region,
  });
  const recipients = entries.flatMap((entry) =>
    recipientsOf(entry, audienceOf(entry)).flatMap((notice) => {
      const user = users.get(notice.userId);
      if (!user || (entry.staffOnly && !isStaff(user))) return [];
      const payment = payments.find(({ paymentId }) => paymentId === paymentIdOf(entry));
      const reader = { user, zone: context.config.TIME_ZONE, payment };
      const notificationId = pairedId(entry.activityId, user.userId);
      const notification = notificationOf(entry, notice.type, reader, notificationId);
      return { user, notification, causedById: entry.actor?.userId };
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

/**
 * These events change no figure, no title and nobody's right to see a request, so they need no recount of the KPIs or
 * search blocks. That matters most for the first three, which a payment run writes for thousands of claims at once.
 */
const NEEDS_NO_RECOUNT: EventType[] = [
  'PAYMENT_PREPARED',
  'PAYMENT_CANCELLED',
  'PAYMENT_APPROVED',
  'RECOVERY_NETTED',
  'NETTING_UNDONE',
  'COMMENT_ADDED',
  'ATTACHMENT_ADDED',
  'TAT_REMINDER',
  'SUMMARY_SHARED',
  'SUMMARY_UNSHARED',
  'SUMMARY_CORRECTED',
];
/** A custom request has no figures, but the search blocks hold its title. */
const SETS_TITLE: EventType[] = ['REQUEST_CREATED', 'REQUEST_EDITED'];

async function markKpis(
  { db, config }: AppContext,
  entries: TrailEntryDocument[],
  session: Tx,
): Promise<void> {
  const changes = entries.filter(({ templateType, type }) =>
    templateType === 'DEALER_CLAIM' ? !NEEDS_NO_RECOUNT.includes(type) : SETS_TITLE.includes(type),
  );
  const [oldestId = newId()] = entries.map(({ _id }) => _id).sort();
  const timing = { zone: config.TIME_ZONE, changedAt: timeOfId(oldestId) };
  const decidedAt = entries.filter(({ turnaround }) => turnaround).map(({ at }) => at);
  for (const [source, instants] of markedInstantsOf(changes, config.TIME_ZONE))
    await markInstants(db, source, instants, timing, session);
  await markInstants(db, 'decisions', decidedAt, timing, session);
}

/** Below this many entries, one transaction for them all costs less than one for each partition. */
const SHARED_FROM = 200;

/**
 * Names the parts of the outbox that need a job. The job for the whole outbox may overlap with those for partitions.
 * That is safe, because each entry is cleared in the transaction that dispatches it.
 */
export async function partitionsToDispatch({ db }: AppContext): Promise<string[]> {
  const waiting = await countOutbox(db, SHARED_FROM);
  return waiting === 0 ? [] : waiting < SHARED_FROM ? [WHOLE_OUTBOX] : OUTBOX_PARTITIONS;
}

/** Turns outbox entries into notifications, deliveries, KPI marks and changes, and clears them, in one transaction. */
const dispatchTogether = (context: AppContext, which: string | OutboxKey): Promise<boolean> =>
  inTransaction(context.db, async (session) => {
    const { entries, hasMore } = await readOutbox(context.db, which, session);
    if (entries.length === 0) return false;
    await clearFromOutbox(context.db, entries, session);
    await notifyPeople(context, entries, session);
    await queueWebhookCalls(context, entries, session);
    await markKpis(context, entries, session);
    await queueDispatched(context.db, entries, session);
    return hasMore;
  });

const ATTEMPTS = 3;

/**
 * Dispatches one entry. If that keeps failing, the entry is set aside for an ADMIN, so that it does not block the
 * outbox. It still reaches the KPIs and the change feed, so only its messages are missing.
 */
async function dispatchOrSetAside(context: AppContext, key: OutboxKey, attempt = 1): Promise<void> {
  const { db, log, now } = context;
  try {
    await dispatchTogether(context, key);
  } catch (error) {
    if (isOutage(error)) throw error;
    if (attempt < ATTEMPTS) return dispatchOrSetAside(context, key, attempt + 1);
    log.error({ err: error, activityId: key._id }, 'An event could not be dispatched, and is set aside');
    await inTransaction(db, async (session) => {
      const entry = await setEntryAside(
        db,
        key,
        { at: now(), error: messageOf(error).slice(0, 500).toWellFormed() },
        session,
      );
      if (!entry) return;
      await markKpis(context, [entry], session);
      await queueDispatched(db, [entry], session);
    });
  }
}

/** Dispatches a batch. Each entry has its effects once, however often this runs. Gives true if more may be waiting. */
export async function dispatchEvents(context: AppContext, partition = WHOLE_OUTBOX): Promise<boolean> {
  try {
    return await dispatchTogether(context, partition);
  } catch (error) {
    if (isOutage(error)) throw error;
    for (const key of await outboxKeys(context.db, partition, SHARED_FROM))
      await dispatchOrSetAside(context, key);
    return true;
  }
}

export const findSetAside = ({ db }: Call, page: PageRequest): Promise<Page<TrailEntryDocument>> =>
  listSetAside(db, page);

export const retrySetAside = (call: Call): Promise<number> =>
  commit(call, (session) => returnToOutbox(call.db, session));
