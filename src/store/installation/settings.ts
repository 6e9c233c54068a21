import type { BankLayout } from '../../domain/banks/layout.ts';
import type { WorkingHours } from '../../domain/calendar/working-time.ts';
import type { FeedPoint } from '../../domain/changes/change.ts';
import type { CompanyDetails } from '../../domain/company/company.ts';
import type { JobRecord } from '../../domain/jobs/job-record.ts';
import type { CompanyAccounts } from '../../domain/journal/accounts.ts';
import type { TdsRules } from '../../domain/tax/tds.ts';
import { newId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { withTimeout } from '../database/time-limits.ts';

export interface ImportProgress {
  kind: string;
  /** From 0 to 1. */
  share: number;
  notedAt: Date;
}

export interface Settings {
  /**
   * The stamp that every change to the users replaces. Two such changes then conflict, so they cannot each remove one
   * of the last two `ADMIN`s. It also tells a process that its copy of the directory is out of date.
   */
  usersEdition: string;
  importProgress: ImportProgress | null;
  formatVersion: number;
  /** The last entry of the audit log. Every new entry writes it, which puts entries in one order. */
  auditHead: { sequence: number; hash: string };
  /** The newest change that has a number. */
  endOfFeed: FeedPoint;
  company: CompanyDetails;
  workingHours: WorkingHours;
  tds: TdsRules;
  accounts: CompanyAccounts;
  /** The layouts that the company has saved. */
  bankLayouts: BankLayout[];
  /** When a worker first started, or last found TIME_ZONE changed. The KPIs report it until their next refresh. */
  kpiComputedAt: Date;
  /** The time zone in which the rollups' days were counted. */
  kpiZone: string;
  /** When each worker was last heard from, and how each kind of job has fared. */
  workers: { heartbeats: { workerId: string; at: Date }[]; jobs: JobRecord[] };
  /** This is set while a restore runs, so that half of one is never served. */
  restoring: true;
  /** This is set in a database where `claimflow demo` has put its samples. */
  demo: 'started' | 'complete';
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

export const readUsersStamp = async (db: Db): Promise<string> =>
  (await readSetting(db, 'usersEdition')) ?? '';

export const renewUsersStamp = (db: Db, session: Tx): Promise<void> =>
  writeSetting(db, 'usersEdition', newId(), session);
