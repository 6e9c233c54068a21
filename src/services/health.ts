import type { Objection } from '../domain/refusal.ts';
import { Refusal } from '../domain/refusal.ts';
import { countFailedJob, failedJobCounts } from '../store/counters.ts';
import { objectionBehind } from '../store/errors.ts';
import { hasMarks } from '../store/kpis/marks.ts';
import { outboxWaitingSince } from '../store/outbox.ts';
import { readSetting } from '../store/settings.ts';
import type { Context } from './context.ts';

/** Why a use case said no, or null if the error is a bug. */
export const objectionOf = (error: unknown): Objection | null =>
  error instanceof Refusal ? error.objection : objectionBehind(error);

export async function checkReady({ db }: Context): Promise<void> {
  await readSetting(db, 'formatVersion');
}

export interface Backlog {
  outboxLagSeconds: number;
  /** Since the last refresh, while changes wait for the next; else 0. */
  kpiAgeSeconds: number;
  failedJobs: [jobName: string, count: number][];
}

export async function backlog({ db, now }: Context): Promise<Backlog> {
  const secondsSince = (instant: Date | null | undefined): number =>
    instant ? Math.max(0, now().getTime() - instant.getTime()) / 1000 : 0;
  const waitingSince = await outboxWaitingSince(db);
  const isStale = waitingSince !== null || (await hasMarks(db));
  return {
    outboxLagSeconds: secondsSince(waitingSince),
    kpiAgeSeconds: isStale ? secondsSince(await readSetting(db, 'kpiComputedAt')) : 0,
    failedJobs: await failedJobCounts(db),
  };
}

export const recordFailedJob = ({ db }: Context, jobName: string): Promise<number> =>
  countFailedJob(db, jobName);
