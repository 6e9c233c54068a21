import type { IdempotencyRecord } from '../../../models/idempotency-record.ts';
import { anyOf, batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertsInto, type Write } from '../database/write-together.ts';

export const findIdempotencyRecord = batchedLookup<IdempotencyRecord>(
  (db, ids) =>
    db.driver.idempotencyRecords.find({ _id: anyOf(ids) }, { batchSize: ids.length + 1 }).toArray(),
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

export const idempotencyInserts = (db: Db, records: (IdempotencyRecord | null)[]): Write[] =>
  insertsInto(
    db.driver.idempotencyRecords,
    records.filter((record) => record !== null),
  );

export type { IdempotencyRecord };
