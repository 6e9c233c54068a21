import type { DealerHold, HoldRecord } from '../../domain/payments/dealer-hold.ts';
import { batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';

type Holds = Map<string, DealerHold>;

const holdsIn = (records: HoldRecord[]): Holds =>
  new Map(records.flatMap(({ dealerId, hold }) => (hold ? [[dealerId, hold] as const] : [])));

export const findHolds = async (db: Db, dealerIds: string[], session?: Tx): Promise<Holds> =>
  holdsIn(await findByKeys(db.driver.dealerHolds, '_id', dealerIds, session));

const recordOf = batchedLookup<HoldRecord>(
  (db, dealerIds) => findByKeys(db.driver.dealerHolds, '_id', dealerIds),
  ({ dealerId }) => dealerId,
);

export const holdOn = async (db: Db, dealerId: string): Promise<DealerHold | null> =>
  (await recordOf(db, dealerId))?.hold ?? null;

export const allHolds = async (db: Db, session?: Tx): Promise<Holds> =>
  holdsIn(
    await db.driver.dealerHolds.find({ 'hold.reason': { $gt: '' } }, { hint: 'onHold', session }).toArray(),
  );

/**
 * Gives these dealers' holds, and keeps anyone else from changing them until this transaction ends. A read alone
 * would let a payment and a hold of the same instant miss each other.
 */
export async function lockHolds(db: Db, dealerIds: string[], session: Tx): Promise<Holds> {
  const writes = dealerIds.map((dealerId) => ({
    updateOne: {
      filter: { _id: dealerId },
      update: { $inc: { stamp: 1 }, $setOnInsert: { dealerId, hold: null } },
      upsert: true,
    },
  }));
  if (writes.length > 0) await db.driver.dealerHolds.bulkWrite(writes, { session });
  return findHolds(db, dealerIds, session);
}

/** Call `lockHolds` first. */
export async function saveHold(
  db: Db,
  dealerId: string,
  hold: DealerHold | null,
  session: Tx,
): Promise<void> {
  await db.driver.dealerHolds.updateOne({ _id: dealerId }, { $set: { hold } }, { session });
}
