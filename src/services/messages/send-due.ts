import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS } from '../../domain/limits.ts';

const PARALLEL_SENDS = 4;
/**
 * A send that has had no answer for this long no longer counts against PARALLEL_SENDS, so another can begin.
 * `mostAtOnce` still bounds them all.
 */
const SLOW_MS = 3_000;
const LOOK_AGAIN_MS = 100;

/** Sends what `take` gives, a few at a time. It ends once `take` gives nothing and no send is under way. */
export async function sendWhatIsDue<T>(
  take: () => Promise<T | null>,
  send: (item: T) => Promise<void>,
  mostAtOnce: number = LIMITS.sendsOfLane,
): Promise<void> {
  const startTimes = new Map<Promise<unknown>, number>();
  const failures: unknown[] = [];
  for (;;) {
    const slow = [...startTimes.values()].filter((at) => Date.now() - at > SLOW_MS).length;
    const hasRoom = startTimes.size < Math.min(PARALLEL_SENDS + slow, mostAtOnce);
    // After a failure of the database the job ends, so that it is reported. It cannot end while a send hangs.
    const goesOn = failures.length === 0 || slow > 0;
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
