import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, Worker } from 'bullmq';
import { LIMITS } from '../src/domain/limits.ts';
import { messageOf } from '../src/domain/refusal.ts';
import type { AppContext } from '../src/services/context.ts';
import { recordFailedJob } from '../src/services/health.ts';
import { recountKpisIfZoneChanged } from '../src/services/installation.ts';
import { checkDeadlinesJob } from './check-deadlines.ts';
import { deliverMessagesJob } from './deliver-messages.ts';
import { dispatchEventsJob } from './dispatch-events.ts';
import { NIGHTLY_JOBS } from './nightly.ts';
import { refreshKpisJob } from './refresh-kpis.ts';
import { startRelay, type JobQueue } from './relay.ts';

export const QUEUE_NAME = 'jobs';

const RELAYED_JOBS = [dispatchEventsJob, refreshKpisJob, checkDeadlinesJob, deliverMessagesJob];
const JOBS = new Map([...RELAYED_JOBS, ...NIGHTLY_JOBS].map((job) => [job.name, job]));

/** A killed worker's job is free for another after about twice this. */
const LOCK_MS = 3_000;
const REST_AFTER_FAILURE_MS = 1_000;
const WARN_EVERY_MS = 10_000;

export async function startWorker(
  context: AppContext,
  redisUrl: string,
): Promise<{ stop: () => Promise<void> }> {
  const { log, config } = context;
  await recountKpisIfZoneChanged(context);
  const stopping = new AbortController();
  const running = new Set<Promise<unknown>>();
  let warnedAt = 0;
  const warn = (error: unknown): void => {
    if (stopping.signal.aborted || Date.now() - warnedAt < WARN_EVERY_MS) return;
    warnedAt = Date.now();
    log.warn(`The worker is waiting for Redis or MongoDB: ${messageOf(error)}`);
  };

  async function perform(name: string, key: string): Promise<void> {
    try {
      await JOBS.get(name)?.run(context, key);
    } catch (error) {
      log.error({ err: error, job: name }, 'A job failed and will run again');
      await Promise.all([recordFailedJob(context, name).catch(warn), sleep(REST_AFTER_FAILURE_MS)]);
      throw error;
    }
  }

  const options = { connection: { url: redisUrl, retryStrategy: () => 500 }, prefix: config.REDIS_PREFIX };
  const queue: JobQueue = new Queue(QUEUE_NAME, {
    ...options,
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    streams: { events: { maxLen: 100 } },
  });
  const worker = new Worker<{ key: string }>(
    QUEUE_NAME,
    async ({ name, data }) => {
      const performance = perform(name, data.key);
      running.add(performance);
      await performance.finally(() => running.delete(performance));
    },
    {
      ...options,
      concurrency: JOBS.size + LIMITS.webhooks,
      lockDuration: LOCK_MS,
      stalledInterval: LOCK_MS,
      runRetryDelay: 500,
    },
  );
  queue.on('error', warn);
  worker.on('error', warn);
  startRelay(context, queue, RELAYED_JOBS, stopping.signal, warn);

  return {
    stop: async () => {
      stopping.abort();
      // With Redis down, closing never ends. What matters is that the running jobs do.
      const closed = Promise.allSettled([worker.close(), queue.close()]);
      await Promise.allSettled(running);
      await Promise.race([closed, sleep(1_000, null, { ref: false })]);
    },
  };
}
