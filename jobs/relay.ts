import { setTimeout as sleep } from 'node:timers/promises';
import type { AppContext } from '../src/services/context.ts';
import type { JobQueue, RelayedJob } from './job.ts';
import { NIGHTLY_JOBS } from './nightly.ts';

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

/** Queues a job for whatever work waits in MongoDB, until `signal` ends it. */
export function startRelay(
  context: AppContext,
  queue: JobQueue,
  jobs: RelayedJob[],
  signal: AbortSignal,
  onError: (error: unknown) => void,
): void {
  // Redis forgets its schedules when it loses its data, so they are checked again and again.
  void repeat(SCHEDULE_EVERY_MS, signal, onError, async () => {
    for (const job of NIGHTLY_JOBS) await queue.keepScheduled(job);
  });
  for (const { name, pollEveryMs, waiting } of jobs) {
    void repeat(pollEveryMs, signal, onError, async () => {
      for (const key of await waiting(context)) await queue.add(name, key);
    });
  }
}
