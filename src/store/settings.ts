import type { WorkingHours } from '../domain/calendar/working-time.ts';
import type { Db, Tx } from './db.ts';
import { withTimeout } from './time-limits.ts';

interface Settings {
  formatVersion: number;
  workingHours: WorkingHours;
  kpiComputedAt: Date;
  /** The zone in which the rollups' days were cut. */
  kpiZone: string;
  /** Set while a restore runs, so that half of one is never served. */
  restoring: true;
  /** Set where `claimflow demo` has put its samples. */
  demo: 'started' | 'complete';
  /** New with each change to users. So two such changes collide, and cannot each remove one of the last two `ADMIN`s. */
  usersEdition: string;
}

export async function readSetting<Name extends keyof Settings>(
  db: Db,
  name: Name,
  session?: Tx,
): Promise<Settings[Name] | undefined> {
  return (await withTimeout(db.timeLimitMs, db.settings.findOne({ _id: name }, { session })))?.value as
    Settings[Name] | undefined;
}

export async function writeSetting<Name extends keyof Settings>(
  db: Db,
  name: Name,
  value: Settings[Name],
  session?: Tx,
): Promise<void> {
  // `$currentDate` makes it a write even if the value is the same, so that transactions collide here.
  await db.settings.updateOne(
    { _id: name },
    { $set: { value }, $currentDate: { writtenAt: true } },
    { upsert: true, session },
  );
}
