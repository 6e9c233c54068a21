import { DateTime } from 'luxon';
import type { AppContext } from '../src/services/context.ts';
import { NIGHTLY_ATTEMPTS, NIGHTLY_RETRY_MS, type JobQueue, type NightlyJob, type RunJob } from './job.ts';

function nextStartAfter({ hour, minute }: NightlyJob, instant: Date, zone: string): Date {
  const sameDay = DateTime.fromJSDate(instant, { zone }).set({ hour, minute, second: 0, millisecond: 0 });
  return (sameDay.toJSDate() > instant ? sameDay : sameDay.plus({ days: 1 })).toJSDate();
}

/** Runs the jobs in this process, for a machine that has no Redis. */
export function localQueue({ config, now }: AppContext, runJob: RunJob): JobQueue {
  const running = new Set<string>();
  const schedules = new Map<string, { dueAt: Date; failures: number }>();
  let isClosed = false;

  /** A failure is not reported here, because `runJob` has logged it. */
  function start(name: string, key: string, onEnd?: (hasFailed: boolean) => void): void {
    const id = `${name}-${key}`;
    if (isClosed || running.has(id)) return;
    running.add(id);
    const end = (hasFailed: boolean): void => {
      running.delete(id);
      onEnd?.(hasFailed);
    };
    runJob(name, key).then(
      () => end(false),
      () => end(true),
    );
  }

  function runIfDue(job: NightlyJob): void {
    const nextNight = { dueAt: nextStartAfter(job, now(), config.TIME_ZONE), failures: 0 };
    const schedule = schedules.get(job.name) ?? nextNight;
    schedules.set(job.name, schedule);
    if (schedule.dueAt > now()) return;
    start(job.name, 'all', (hasFailed) => {
      const retry = { dueAt: new Date(now().getTime() + NIGHTLY_RETRY_MS), failures: schedule.failures + 1 };
      schedules.set(job.name, hasFailed && retry.failures < NIGHTLY_ATTEMPTS ? retry : nextNight);
    });
  }

  return {
    add: (name, key) => Promise.resolve().then(() => start(name, key)),
    keepScheduled: (job) => Promise.resolve().then(() => runIfDue(job)),
    ping: () => Promise.resolve(),
    close: () => Promise.resolve((isClosed = true)),
  };
}
