import { queuedSince } from '../../store/changes/queue.ts';
import { countFailedJob, failedJobCounts } from '../../store/installation/counters.ts';
import { readSetting } from '../../store/installation/settings.ts';
import { uncountedSince } from '../../store/kpis/load.ts';
import { countSetAside, outboxWaitingSince } from '../../store/messages/outbox.ts';
import type { AppContext } from '../context.ts';

export async function checkReady({ db }: AppContext): Promise<void> {
  await db.primary.untilCaughtUp();
  await readSetting(db, 'formatVersion');
}

export interface Backlog {
  outboxLagSeconds: number;
  setAsideEvents: number;
  /** The age of the oldest change that the change feed lacks, or 0 if it lacks none. */
  feedLagSeconds: number;
  /** The age of the oldest change that the KPIs lack, or 0 if they lack none. */
  kpiAgeSeconds: number;
  failedJobs: [jobName: string, count: number][];
}

export async function backlog({ db, now }: AppContext): Promise<Backlog> {
  const secondsSince = (instant: Date | null | undefined): number =>
    instant ? Math.max(0, now().getTime() - instant.getTime()) / 1000 : 0;
  const outboxLagSeconds = secondsSince(await outboxWaitingSince(db));
  return {
    outboxLagSeconds,
    feedLagSeconds: Math.max(outboxLagSeconds, secondsSince(await queuedSince(db))),
    setAsideEvents: await countSetAside(db),
    kpiAgeSeconds: secondsSince(await uncountedSince(db)),
    failedJobs: await failedJobCounts(db),
  };
}

export const recordFailedJob = ({ db }: AppContext, jobName: string): Promise<number> =>
  countFailedJob(db, jobName);
