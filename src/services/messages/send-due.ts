import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS } from '../../domain/limits.ts';

const PARALLEL_SENDS = 4;
/**
 * A send that has had no answer for this long no longer counts against PARALLEL_SENDS, so another can begin.
 * `LIMITS.sendsOfLane` still bounds them all.
 */
const SLOW_MS = 3_000;
const JOB_MS = 5_000;
const LOOK_AGAIN_MS = 100;

/**
 * Sends what `take` gives, a few at a time. It stops taking more after a few seconds, so that its worker can shut
 * down. The exception is while a send is slow: this job must wait for that send anyway, and no other job can take
 * over its queue meanwhile, so it keeps taking more.
 */
export async function sendWhatIsDue<T>(
  take: () => Promise<T | null>,
  send: (item: T) => Promise<void>,
): Promise<void> {
  const endsAt = Date.now() + JOB_MS;
  const startTimes = new Map<Promise<unknown>, number>();
  const failures: unknown[] = [];
  for (;;) {
    const slow = [...startTimes.values()].filter((at) => Date.now() - at > SLOW_MS).length;
    const hasRoom = startTimes.size < Math.min(PARALLEL_SENDS + slow, LIMITS.sendsOfLane);
    const goesOn = slow > 0 || (Date.now() < endsAt && failures.length === 0);
    const item = hasRoom && goesOn ? await take().catch((error: unknown) => void failures.push(error)) : null;
    if (item) {
      const sending: Promise<unknown> = send(item)
        .catch((error: unknown) => failures.push(error))
        .finally(() => startTimes.delete(sending));
      startTimes.set(sending, Date.now());
    } else if (startTimes.size > 0) await Promise.race([...startTimes.keys(), sleep(LOOK_AGAIN_MS)]);
    else break;
  }
  if (failures.length > 0) throw failures[0];
}
