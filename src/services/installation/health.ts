import { RefusalError, type Refusal } from '../../domain/refusal.ts';
import { refusalForDatabaseError } from '../../store/database/errors.ts';
import { countFailedJob, failedJobCounts } from '../../store/installation/counters.ts';
import { readSetting } from '../../store/installation/settings.ts';
import { lastRefreshAt } from '../../store/kpis/load.ts';
import { hasMarks } from '../../store/kpis/marks.ts';
import { countSetAside, outboxWaitingSince } from '../../store/messages/outbox.ts';
import type { AppContext } from '../context.ts';

/** Gives the refusal that an error stands for, or null if the error is a bug. */
export const refusalOf = (error: unknown): Refusal | null =>
  error instanceof RefusalError ? error.refusal : refusalForDatabaseError(error);

export async function checkReady({ db }: AppContext): Promise<void> {
  await db.primary.untilCaughtUp();
  await readSetting(db, 'formatVersion');
}

export interface Backlog {
  outboxLagSeconds: number;
  setAsideEvents: number;
  /** The time since the last refresh while changes wait for the next one, and otherwise 0. */
  kpiAgeSeconds: number;
  failedJobs: [jobName: string, count: number][];
}

export async function backlog({ db, now }: AppContext): Promise<Backlog> {
  const secondsSince = (instant: Date | null | undefined): number =>
    instant ? Math.max(0, now().getTime() - instant.getTime()) / 1000 : 0;
  const waitingSince = await outboxWaitingSince(db);
  const isStale = waitingSince !== null || (await hasMarks(db));
  return {
    outboxLagSeconds: secondsSince(waitingSince),
    setAsideEvents: await countSetAside(db),
    kpiAgeSeconds: isStale ? secondsSince(await lastRefreshAt(db)) : 0,
    failedJobs: await failedJobCounts(db),
  };
}

export const recordFailedJob = ({ db }: AppContext, jobName: string): Promise<number> =>
  countFailedJob(db, jobName);
