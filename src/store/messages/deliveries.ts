import type { WithId } from '../../../models/fields.ts';
import type { Delivery } from '../../domain/messages/delivery.ts';
import type { Webhook } from '../../domain/messages/webhook.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { VALIDATED, type Db, type Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';
import { takeFirst } from '../database/take-first.ts';

export const allWebhooks = (db: Db, session?: Tx): Promise<Webhook[]> =>
  db.webhooks.find({}, null, { sort: { _id: -1 }, session }).lean();

export const listWebhooks = (db: Db, page: PageRequest): Promise<Page<Webhook>> =>
  pageOf(db.driver.webhooks, { filters: [], index: '_id_' }, page);

export const findWebhook = (db: Db, webhookId: string, session?: Tx): Promise<Webhook | null> =>
  db.webhooks.findById(webhookId, null, { session }).lean();

export async function updateWebhook(
  db: Db,
  webhookId: string,
  fields: Partial<Webhook>,
  session?: Tx,
): Promise<void> {
  await db.webhooks.updateOne({ _id: webhookId }, { $set: fields }, { session, ...VALIDATED });
}

export async function addWebhook(db: Db, webhook: Webhook, session: Tx): Promise<void> {
  await db.webhooks.insertOne({ ...webhook, _id: webhook.webhookId }, { session });
}

/** The webhook's deliveries stay stored, but those still pending are never sent. */
export const deleteWebhook = (db: Db, webhookId: string, session: Tx): Promise<Webhook | null> =>
  db.webhooks.findByIdAndDelete(webhookId, { session }).lean();

export const addDeliveries = (db: Db, deliveries: Delivery[], session: Tx): Promise<void> =>
  insertAll(db.driver.deliveries, deliveries, ({ deliveryId }) => deliveryId, session);

export const listDeliveries = (db: Db, lane: string, page: PageRequest): Promise<Page<Delivery>> =>
  pageOf(db.driver.deliveries, { filters: [{ lane }], index: 'log' }, page);

export const hasDueDelivery = async (db: Db, lane: string, now: Date): Promise<boolean> =>
  (await db.deliveries.exists({ lane, status: 'PENDING', nextAttemptAt: { $lte: now } }).hint('queue')) !==
  null;

/**
 * A worker leases a delivery by postponing it for this long, and renews that while it waits for an answer. If the
 * worker dies, the delivery falls due again when the lease ends.
 */
export const DELIVERY_LEASE_MS = 60_000;

export async function renewDeliveryLease(db: Db, deliveryId: string, now: Date): Promise<void> {
  await db.deliveries.updateOne(
    { _id: deliveryId, status: 'PENDING' },
    { $set: { nextAttemptAt: new Date(now.getTime() + DELIVERY_LEASE_MS) } },
  );
}

/** A report on a lane looks at this many of its deliveries at most. */
const REPORTED = 1_000;

type DeliveryState = Pick<Delivery, 'failures' | 'attempts' | 'nextAttemptAt' | 'sendingSince'>;

const STATE = { failures: 1, attempts: { $slice: -1 }, nextAttemptAt: 1, sendingSince: 1 };

/**
 * Gives a lane's pending deliveries, for a report. Of a long queue it gives only the two ends: the delivery that has
 * been due longest, and those that are due last, because the ones that are being sent or have failed are there.
 */
export async function pendingDeliveries(db: Db, lane: string): Promise<DeliveryState[]> {
  const fromEnd = (direction: 1 | -1, limit: number): Promise<WithId<DeliveryState>[]> =>
    db.driver.deliveries
      .find(
        { lane, status: 'PENDING' },
        { hint: 'queue', sort: { nextAttemptAt: direction }, projection: STATE, limit },
      )
      .toArray();
  const last = await fromEnd(-1, REPORTED);
  return last.length < REPORTED ? last : [...last, ...(await fromEnd(1, 1))];
}

/** Gives the newest delivery that has been tried. Only the newest REPORTED deliveries are looked at. */
export async function latestTriedDelivery(db: Db, lane: string): Promise<DeliveryState | undefined> {
  const options = { hint: 'log', sort: { _id: -1 }, projection: STATE, limit: REPORTED } as const;
  for await (const delivery of db.driver.deliveries.find({ lane }, options))
    if (delivery.attempts.length > 0) return delivery;
  return undefined;
}

/**
 * Leases the delivery of a lane that has been due the longest, so that no other worker sends it meanwhile.
 */
export function takeDueDelivery(db: Db, lane: string, now: Date): Promise<Delivery | null> {
  const isFree = { lane, status: 'PENDING', nextAttemptAt: { $lte: now } } as const;
  const queue = { isFree, hint: 'queue', sort: { nextAttemptAt: 1, _id: 1 } } as const;
  const lease = { $set: { nextAttemptAt: new Date(now.getTime() + DELIVERY_LEASE_MS), sendingSince: now } };
  return takeFirst(db.driver.deliveries, queue, ({ _id }) => ({ _id }), lease);
}

export async function saveAttempt(
  db: Db,
  { deliveryId, status, failures, attempts, nextAttemptAt }: Delivery,
  session?: Tx,
): Promise<void> {
  await db.deliveries.updateOne(
    { _id: deliveryId },
    { $set: { status, failures, attempts, nextAttemptAt, sendingSince: null } },
    { session, ...VALIDATED },
  );
}

export const makeDueAgain = (
  db: Db,
  lane: string,
  deliveryId: string,
  now: Date,
  session: Tx,
): Promise<Delivery | null> =>
  db.deliveries
    .findOneAndUpdate(
      { _id: deliveryId, lane },
      { $set: { status: 'PENDING', failures: 0, nextAttemptAt: now } },
      { returnDocument: 'after', session },
    )
    .lean();
