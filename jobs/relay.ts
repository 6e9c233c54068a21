import { setTimeout as sleep } from 'node:timers/promises';
import type { AppContext } from '../src/services/context.ts';
import type { JobQueue, RelayedJob } from './job.ts';
import { NIGHTLY_JOBS } from './nightly.ts';

const SCHEDULE_EVERY_MS = 10_000;

/** A job that has had no work for this long is looked at no more often than this, so that an idle worker costs little. */
const IDLE_POLL_MS = 300;

/** A step that has failed is not tried again sooner than this. */
const REST_AFTER_ERROR_MS = 1_000;

/** `step` gives the time until it is called again. */
export async function repeat(
  signal: AbortSignal,
  onError: (error: unknown) => void,
  step: () => Promise<number>,
): Promise<void> {
  while (!signal.aborted) {
    const waitMs = await step().catch((error: unknown) => {
      onError(error);
      return REST_AFTER_ERROR_MS;
    });
    await sleep(waitMs, null, { signal }).catch(() => null);
  }
}

/** Queues a job for whatever work waits in MongoDB, until `signal` ends it. */
export function startRelay(
  context: AppContext,
  queue: JobQueue,
  jobs: RelayedJob[],
  signal: AbortSignal,
  onError: (error: unknown) => void,
): void {
  // Redis forgets its schedules when it loses its data, so they are checked again and again.
  void repeat(signal, onError, async () => {
    for (const job of NIGHTLY_JOBS) await queue.keepScheduled(job);
    return SCHEDULE_EVERY_MS;
  });
  for (const { name, pollEveryMs, waiting } of jobs) {
    let busyUntil = 0;
    void repeat(signal, onError, async () => {
      const keys = await waiting(context);
      for (const key of keys) await queue.add(name, key);
      if (keys.length > 0) busyUntil = Date.now() + IDLE_POLL_MS;
      return Date.now() < busyUntil ? pollEveryMs : Math.max(pollEveryMs, IDLE_POLL_MS);
    });
  }
}
