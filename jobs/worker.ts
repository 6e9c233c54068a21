import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Outcome } from '../src/domain/jobs/job-record.ts';
import { LIMITS } from '../src/domain/limits.ts';
import { messageOf } from '../src/domain/refusal.ts';
import { lowDiskWarning } from '../src/platform/disk.ts';
import type { AppContext } from '../src/services/context.ts';
import { recordFailedJob } from '../src/services/installation/health.ts';
import { recountKpisIfZoneChanged } from '../src/services/installation/installation.ts';
import { HEARTBEAT_MS } from '../src/services/jobs/workers.ts';
import { advanceRunsJob } from './advance-runs.ts';
import { checkDeadlinesJob } from './check-deadlines.ts';
import { closePeriodsJob } from './close-periods.ts';
import { deliverMessagesJob } from './deliver-messages.ts';
import { dispatchEventsJob } from './dispatch-events.ts';
import { expireBudgetsJob } from './expire-budgets.ts';
import { gatherDigestsJob } from './gather-digests.ts';
import { grantEarningsJob } from './grant-earnings.ts';
import type { Job, RunJob } from './job.ts';
import { localQueue } from './local-queue.ts';
import { NIGHTLY_JOBS } from './nightly.ts';
import { numberChangesJob } from './number-changes.ts';
import { readReceiptsJob } from './read-receipts.ts';
import { redisQueue } from './redis-queue.ts';
import { refreshKpisJob } from './refresh-kpis.ts';
import { repeat, startRelay } from './relay.ts';
import { renameDealersJob } from './rename-dealers.ts';
import { createReporter, type Reporter } from './reporter.ts';
import { sendLinksJob } from './send-links.ts';
import { startReportsJob } from './start-reports.ts';

const RELAYED_JOBS = [
  dispatchEventsJob,
  numberChangesJob,
  refreshKpisJob,
  checkDeadlinesJob,
  deliverMessagesJob,
  expireBudgetsJob,
  grantEarningsJob,
  advanceRunsJob,
  closePeriodsJob,
  sendLinksJob,
  gatherDigestsJob,
  startReportsJob,
  readReceiptsJob,
  renameDealersJob,
];
const JOBS = new Map<string, Job>([...RELAYED_JOBS, ...NIGHTLY_JOBS].map((job) => [job.name, job]));

/**
 * How many jobs a worker has under way at once. Every webhook's job may be waiting for a slow receiver, so there is a
 * place for each of those, and further places for the other jobs.
 */
const CONCURRENCY = LIMITS.webhooks + 2 * JOBS.size;

const REST_AFTER_FAILURE_MS = 1_000;
const WARN_EVERY_MS = 10_000;

/** Without a Redis URL, the same jobs run in this process. */
export async function startWorker(
  context: AppContext,
  redisUrl: string | undefined,
): Promise<Pick<Reporter, 'metrics'> & { stop: () => Promise<void> }> {
  const { log } = context;
  await recountKpisIfZoneChanged(context);
  const stopping = new AbortController();
  // Every poll and every job may listen for the stop, which is more than Node expects.
  setMaxListeners(0, stopping.signal);
  const running = new Set<Promise<unknown>>();
  let warnedAt = 0;
  const warn = (error: unknown): void => {
    if (stopping.signal.aborted || Date.now() - warnedAt < WARN_EVERY_MS) return;
    warnedAt = Date.now();
    log.warn(
      `The worker is waiting for Redis or MongoDB: ${messageOf(error)} ${lowDiskWarning(context.config) ?? ''}`.trim(),
    );
  };

  const reporter = createReporter(context);

  async function runAndReport(name: string, key: string): Promise<void> {
    const job = JOBS.get(name);
    if (!job) return;
    const startedAt = Date.now();
    const note = (failure: Outcome['failure']): void =>
      reporter.note({ name: job.name, key, at: new Date(), failure }, (Date.now() - startedAt) / 1000);
    try {
      await job.work(context, key, stopping.signal);
      note(null);
    } catch (error) {
      const disk = lowDiskWarning(context.config);
      log.error({ err: error, job: name, disk }, 'A job failed and will run again');
      note({ error: `${disk ?? ''} ${messageOf(error)}`.trim(), isNightly: 'hour' in job });
      const recording = Promise.all([recordFailedJob(context, name), reporter.report()]);
      await Promise.all([recording.catch(warn), sleep(REST_AFTER_FAILURE_MS)]);
      throw error;
    }
  }

  const runJob: RunJob = async (name, key) => {
    const working = runAndReport(name, key);
    running.add(working);
    await working.finally(() => running.delete(working));
  };
  const queue =
    redisUrl === undefined
      ? localQueue(context, runJob)
      : redisQueue(context, redisUrl, { runJob, concurrency: CONCURRENCY, onError: warn });
  startRelay(context, queue, RELAYED_JOBS, stopping.signal, warn);
  void repeat(stopping.signal, warn, async () => {
    // A worker that cannot reach its queue does no job, so it must not look alive.
    await queue.ping();
    if (!stopping.signal.aborted) await reporter.report();
    return HEARTBEAT_MS;
  });

  return {
    metrics: reporter.metrics,
    stop: async () => {
      stopping.abort();
      // Closing never ends while Redis is down, so only the running jobs are waited for in full.
      const closed = queue.close();
      await Promise.allSettled(running);
      await Promise.race([
        Promise.allSettled([closed, reporter.report(false)]),
        sleep(1_000, null, { ref: false }),
      ]);
    },
  };
}
