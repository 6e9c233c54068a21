import type { IdempotencyRecord } from '../../models/idempotency-record.ts';
import type { Db, Tx } from './db.ts';

export const findIdempotencyRecord = (db: Db, id: string): Promise<IdempotencyRecord | null> =>
  db.idempotencyRecords.findById(id).lean();

/** This is part of the commit path. A null stands for a command that was sent without a key. */
export async function saveIdempotencyRecords(
  db: Db,
  records: (IdempotencyRecord | null)[],
  session?: Tx,
): Promise<void> {
  const given = records.filter((record) => record !== null);
  if (given.length > 0) await db.driver.idempotencyRecords.insertMany(given, { session });
}

export type { IdempotencyRecord };
