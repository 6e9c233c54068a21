import type { IdempotencyRecord } from '../../../models/idempotency-record.ts';
import { batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';

export const findIdempotencyRecord = batchedLookup<IdempotencyRecord>(
  (db, ids) => findByKeys(db.driver.idempotencyRecords, '_id', ids),
  ({ _id }) => _id,
);

/** A null stands for a command that was sent without a key. */
export async function saveIdempotencyRecord(
  db: Db,
  record: IdempotencyRecord | null,
  session?: Tx,
): Promise<void> {
  if (record) await db.driver.idempotencyRecords.insertOne(record, { session });
}

export type { IdempotencyRecord };
