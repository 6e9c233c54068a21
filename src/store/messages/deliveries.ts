import type { Delivery } from '../../domain/messages/delivery.ts';
import type { Webhook } from '../../domain/messages/webhook.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { VALIDATED, type Db, type Tx } from '../database/db.ts';
import { pageOf } from '../database/paging.ts';

export const allWebhooks = (db: Db, session?: Tx): Promise<Webhook[]> =>
  db.webhooks.find({}, null, { sort: { _id: -1 }, session }).lean();

export const listWebhooks = (db: Db, page: PageRequest): Promise<Page<Webhook>> =>
  pageOf(db.webhooks, { filters: [], index: '_id_' }, page);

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

export async function addDeliveries(db: Db, deliveries: Delivery[], session: Tx): Promise<void> {
  if (deliveries.length > 0)
    await db.driver.deliveries.insertMany(
      deliveries.map((delivery) => ({ _id: delivery.deliveryId, ...delivery })),
      { session },
    );
}

export const listDeliveries = (db: Db, lane: string, page: PageRequest): Promise<Page<Delivery>> =>
  pageOf(db.deliveries, { filters: [{ lane }], index: 'log' }, page);

export const hasDueDelivery = async (db: Db, lane: string, now: Date): Promise<boolean> =>
  (await db.deliveries.exists({ lane, status: 'PENDING', nextAttemptAt: { $lte: now } }).hint('queue')) !==
  null;

/** A sender renews its lease as it waits. If the worker dies, the delivery falls due again when the lease ends. */
export const DELIVERY_LEASE_MS = 60_000;

export async function renewDeliveryLease(db: Db, deliveryId: string, now: Date): Promise<void> {
  await db.deliveries.updateOne(
    { _id: deliveryId, status: 'PENDING' },
    { $set: { nextAttemptAt: new Date(now.getTime() + DELIVERY_LEASE_MS) } },
  );
}

export const latestDelivery = (db: Db, lane: string): Promise<Delivery | null> =>
  db.deliveries.findOne({ lane }, null, { sort: { _id: -1 }, hint: 'log' }).lean();

/**
 * Leases the delivery of a lane that has been due the longest, so that no other worker sends it meanwhile.
 */
export async function takeDueDelivery(db: Db, lane: string, now: Date): Promise<Delivery | null> {
  const isDue = { lane, status: 'PENDING', nextAttemptAt: { $lte: now } } as const;
  const lease = { $set: { nextAttemptAt: new Date(now.getTime() + DELIVERY_LEASE_MS) } };
  // The write names its document, so that it reaches only one shard.
  for (;;) {
    const due = await db.deliveries
      .findOne(isDue, null, {
        hint: 'queue',
        sort: { nextAttemptAt: 1, _id: 1 },
        readConcern: { level: 'local' },
      })
      .lean();
    if (!due || (await db.deliveries.updateOne({ _id: due._id, ...isDue }, lease)).matchedCount > 0)
      return due;
  }
}

export async function saveAttempt(
  db: Db,
  { deliveryId, status, failures, attempts, nextAttemptAt }: Delivery,
): Promise<void> {
  await db.deliveries.updateOne(
    { _id: deliveryId },
    { $set: { status, failures, attempts, nextAttemptAt } },
    VALIDATED,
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
