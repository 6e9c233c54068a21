import type { WorkingHours } from '../domain/calendar/working-time.ts';
import type { CompanyAccounts } from '../domain/journal/accounts.ts';
import type { TdsRules } from '../domain/payments/tds.ts';
import type { Db, Tx } from './db.ts';
import { withTimeout } from './time-limits.ts';

export interface ImportProgress {
  kind: string;
  /** From 0 to 1. */
  share: number;
  notedAt: Date;
}

export interface Settings {
  importProgress: ImportProgress | null;
  formatVersion: number;
  /** The last entry of the audit log. Every new entry writes it, which puts entries in one order. */
  auditHead: { sequence: number; hash: string };
  workingHours: WorkingHours;
  tds: TdsRules;
  accounts: CompanyAccounts;
  /** Every step that makes payments writes a new value, so that two runs cannot both catch up on one invoice. */
  taxEdition: string;
  /** When a worker first started. It stands for the time of the last refresh until there has been one. */
  kpiComputedAt: Date;
  /** The time zone in which the rollups' days were counted. */
  kpiZone: string;
  /** This is set while a restore runs, so that half of one is never served. */
  restoring: true;
  /** This is set in a database where `claimflow demo` has put its samples. */
  demo: 'started' | 'complete';
  /**
   * Every change to users writes a new value. Two such changes therefore conflict, and cannot each remove one
   * of the last two `ADMIN`s.
   */
  usersEdition: string;
}

export async function readSetting<Name extends keyof Settings>(
  db: Db,
  name: Name,
  session?: Tx,
): Promise<Settings[Name] | undefined> {
  return (await withTimeout(db.timeLimitMs, db.settings.findById(name, null, { session }).lean().exec()))
    ?.value as Settings[Name] | undefined;
}

export async function writeSetting<Name extends keyof Settings>(
  db: Db,
  name: Name,
  value: Settings[Name],
  session?: Tx,
): Promise<void> {
  // `$currentDate` makes this a write even if the value is the same, so that transactions conflict here.
  await db.settings.updateOne(
    { _id: name },
    { $set: { value }, $currentDate: { writtenAt: true } },
    { upsert: true, session },
  );
}
