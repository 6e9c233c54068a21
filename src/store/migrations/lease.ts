import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Db } from '../database/db.ts';
import { isDuplicate } from '../database/errors.ts';

const LEASE_MS = 5_000;

/** Holds a lease that expires by the database's clock, so a killed holder blocks nobody for long. */
export async function withMigrationLease(db: Db, work: () => Promise<void>): Promise<void> {
  const _id = 'migrationLease';
  const holder = randomUUID();
  const renewal = { $set: { value: holder }, $currentDate: { writtenAt: true } };
  const take = async (): Promise<boolean> => {
    await db.settings
      .updateOne({ _id }, { $setOnInsert: { value: null, writtenAt: new Date(0) } }, { upsert: true })
      .catch((error: unknown) => {
        if (!isDuplicate(error)) throw error;
      });
    return (
      (
        await db.settings.updateOne(
          { _id, $expr: { $lt: ['$writtenAt', { $subtract: ['$$NOW', LEASE_MS] }] } },
          renewal,
        )
      ).matchedCount > 0
    );
  };
  while (!(await take())) await sleep(100);
  const renewing = setInterval(
    () => void db.settings.updateOne({ _id, value: holder }, renewal).catch(() => undefined),
    LEASE_MS / 5,
  );
  try {
    await work();
  } finally {
    clearInterval(renewing);
    await db.settings.deleteOne({ _id, value: holder });
  }
}
