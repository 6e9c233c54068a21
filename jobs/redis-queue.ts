import { Queue, Worker } from 'bullmq';
import { Cluster } from 'ioredis';
import type { Config } from '../src/platform/config.ts';
import { newId } from '../src/platform/ids.ts';
import { openRedis, type RedisClient } from '../src/platform/redis.ts';
import type { AppContext } from '../src/services/context.ts';
import { NIGHTLY_ATTEMPTS, NIGHTLY_RETRY_MS, type JobQueue, type RunJob } from './job.ts';

export const QUEUE_NAME = 'jobs';

/** The job of a killed worker is free for another after about twice this time. */
const LOCK_MS = 3_000;
const CHECK_FOR_LOST_JOB_MS = 2_000;
const MOST_REMEMBERED = 1_000;

/** So many completed jobs, and as many failed ones, stay in Redis for a dashboard to show. */
const KEPT_JOBS = 200;

interface WorkerSettings {
  runJob: RunJob;
  concurrency: number;
  onError: (error: unknown) => void;
}

function queueOn(
  connection: RedisClient,
  { REDIS_PREFIX, TIME_ZONE }: Config,
  { runJob, concurrency, onError }: WorkerSettings,
): JobQueue {
  // BullMQ's scripts use many keys at once. In a cluster, braces put them all in one slot.
  const needsBraces = connection instanceof Cluster && !/\{.+\}/.test(REDIS_PREFIX);
  const options = {
    connection,
    prefix: needsBraces ? `{${REDIS_PREFIX}}` : REDIS_PREFIX,
    skipVersionCheck: true,
  };
  const queue = new Queue<{ key: string }>(QUEUE_NAME, {
    ...options,
    defaultJobOptions: { removeOnComplete: KEPT_JOBS, removeOnFail: KEPT_JOBS },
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
  const checkedAt = new Map<string, number>();

  /**
   * When Redis is short of memory it can evict a job, or the lists that hold it, but keep the note that it is under
   * way. BullMQ would then drop every later job for the same work. So this removes such a note.
   */
  async function freeIfLost(id: string): Promise<void> {
    if (Date.now() - (checkedAt.get(id) ?? 0) < CHECK_FOR_LOST_JOB_MS) return;
    if (checkedAt.size >= MOST_REMEMBERED) checkedAt.clear();
    checkedAt.set(id, Date.now());
    const jobId = await queue.getDeduplicationJobId(id);
    if (jobId && (await queue.getJobState(jobId)) === 'unknown') await queue.removeDeduplicationKey(id);
  }

  return {
    add: async (name, key) => {
      const id = `${name}-${key}`;
      await freeIfLost(id);
      // BullMQ's own ids count up, and would start again if Redis evicted its counter.
      await queue.add(name, { key }, { jobId: newId(), deduplication: { id } });
    },
    keepScheduled: async ({ name, hour, minute }) => {
      const schedule = { pattern: `${minute} ${hour} * * *`, tz: TIME_ZONE };
      const known = await queue.getJobScheduler(name);
      if (known?.pattern === schedule.pattern && known.tz === schedule.tz) return;
      await queue.upsertJobScheduler(name, schedule, {
        name,
        data: { key: 'all' },
        opts: { attempts: NIGHTLY_ATTEMPTS, backoff: { type: 'fixed', delay: NIGHTLY_RETRY_MS } },
      });
    },
    ping: () => connection.ping(),
    close: () => Promise.allSettled([worker.close(), queue.close()]).then(() => connection.disconnect()),
  };
}

/** Shares the jobs among all workers on one Redis. Until Redis first answers, the queue's methods wait for it. */
export function redisQueue({ config }: AppContext, redisUrl: string, settings: WorkerSettings): JobQueue {
  const closing = new AbortController();
  const opening = openRedis(redisUrl, { maxRetriesPerRequest: null }, closing.signal, settings.onError).then(
    (connection) => connection && queueOn(connection, config, settings),
  );
  return {
    add: async (name, key) => (await opening)?.add(name, key),
    keepScheduled: async (job) => (await opening)?.keepScheduled(job),
    ping: async () => (await opening)?.ping(),
    close: async () => {
      closing.abort();
      await (await opening)?.close();
    },
  };
}
