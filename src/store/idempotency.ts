import type { Db, Tx } from './db.ts';
import type { IdempotencyRecord } from './documents.ts';

export const findIdempotencyRecord = (db: Db, id: string): Promise<IdempotencyRecord | null> =>
  db.idempotencyRecords.findOne({ _id: id });

export async function saveIdempotencyRecords(
  db: Db,
  idempotencyRecords: (IdempotencyRecord | null)[],
  session?: Tx,
): Promise<void> {
  const given = idempotencyRecords.filter((idempotencyRecord) => idempotencyRecord !== null);
  if (given.length > 0) await db.idempotencyRecords.insertMany(given, { session });
}
