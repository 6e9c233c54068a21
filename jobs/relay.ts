import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { AppContext } from '../src/services/context.ts';
import type { RelayedJob } from './job.ts';
import { NIGHTLY_JOBS } from './nightly.ts';

export type JobQueue = Queue<{ key: string }>;

const SCHEDULE_EVERY_MS = 10_000;

async function repeat(
  everyMs: number,
  signal: AbortSignal,
  onError: (error: unknown) => void,
  step: () => Promise<unknown>,
): Promise<void> {
  while (!signal.aborted) {
    await step().catch(onError);
    await sleep(everyMs, null, { signal }).catch(() => null);
  }
}

/** Redis forgets its schedules when it loses its data, so they are looked for again and again. */
async function keepSchedules(queue: JobQueue, zone: string): Promise<void> {
  for (const { name, pattern } of NIGHTLY_JOBS) {
    const known = await queue.getJobScheduler(name);
    if (known?.pattern === pattern && known.tz === zone) continue;
    await queue.upsertJobScheduler(
      name,
      { pattern, tz: zone },
      { name, data: { key: 'all' }, opts: { attempts: 5, backoff: { type: 'fixed', delay: 60_000 } } },
    );
  }
}

/**
 * Queues a job for whatever waits in MongoDB, until `signal` ends it. A job's id is its name and key, so
 * BullMQ drops a repeat while the first is queued or running, and takes it again afterwards.
 */
export function startRelay(
  context: AppContext,
  queue: JobQueue,
  jobs: RelayedJob[],
  signal: AbortSignal,
  onError: (error: unknown) => void,
): void {
  void repeat(SCHEDULE_EVERY_MS, signal, onError, () => keepSchedules(queue, context.config.TIME_ZONE));
  for (const { name, pollEveryMs, waiting } of jobs) {
    void repeat(pollEveryMs, signal, onError, async () => {
      for (const key of await waiting(context)) await queue.add(name, { key }, { jobId: `${name}-${key}` });
    });
  }
}
