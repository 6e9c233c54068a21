import { Queue, Worker } from 'bullmq';
import type { AppContext } from '../src/services/context.ts';
import { NIGHTLY_ATTEMPTS, NIGHTLY_RETRY_MS, type JobQueue, type RunJob } from './job.ts';

export const QUEUE_NAME = 'jobs';

/** The job of a killed worker is free for another after about twice this time. */
const LOCK_MS = 3_000;

/** Shares the jobs among all workers on one Redis. */
export function redisQueue(
  { config }: AppContext,
  redisUrl: string,
  {
    runJob,
    concurrency,
    onError,
  }: { runJob: RunJob; concurrency: number; onError: (error: unknown) => void },
): JobQueue {
  const options = { connection: { url: redisUrl, retryStrategy: () => 500 }, prefix: config.REDIS_PREFIX };
  const queue = new Queue<{ key: string }>(QUEUE_NAME, {
    ...options,
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    streams: { events: { maxLen: 100 } },
  });
  const worker = new Worker<{ key: string }>(QUEUE_NAME, ({ name, data }) => runJob(name, data.key), {
    ...options,
    concurrency,
    lockDuration: LOCK_MS,
    stalledInterval: LOCK_MS,
    runRetryDelay: 500,
  });
  queue.on('error', onError);
  worker.on('error', onError);

  return {
    // BullMQ drops a job whose id is in use, and takes that id again once the job has ended.
    add: (name, key) => queue.add(name, { key }, { jobId: `${name}-${key}` }),
    keepScheduled: async ({ name, hour, minute }) => {
      const schedule = { pattern: `${minute} ${hour} * * *`, tz: config.TIME_ZONE };
      const known = await queue.getJobScheduler(name);
      if (known?.pattern === schedule.pattern && known.tz === schedule.tz) return;
      await queue.upsertJobScheduler(name, schedule, {
        name,
        data: { key: 'all' },
        opts: { attempts: NIGHTLY_ATTEMPTS, backoff: { type: 'fixed', delay: NIGHTLY_RETRY_MS } },
      });
    },
    close: () => Promise.allSettled([worker.close(), queue.close()]),
  };
}
