// Every call reads its user afresh. Waiting for that read would make a page about a fifth slower, so a GET
// starts at once as the user that this process last saw. Its answer is sent only if the fresh read agrees.
import { isDeepStrictEqual } from 'node:util';
import type { AppContext, Caller } from '../context.ts';

export interface PendingCaller {
  /** The caller as this process last saw them. Do not answer or write anything until `confirmed` agrees. */
  presumed: Caller;
  /** Rejects if the user may not call at all. */
  confirmed: Promise<Caller>;
  /** Reads the caller afresh once more, for a call that has waited long. */
  confirm: () => Promise<Caller>;
}

const MOST_REMEMBERED = 5_000;

/**
 * Makes a function that remembers callers by `key`, which names the holder of a verified token, or is the hash of a
 * secret. For a key that this process has not seen, it waits for the fresh read.
 */
export function callerPresumer({
  db,
}: AppContext): (key: string, confirm: () => Promise<Caller>) => Promise<PendingCaller> {
  const lastSeen = new Map<string, Caller>();
  return async (key, confirm) => {
    const confirmed = confirm();
    const known = lastSeen.get(key);
    confirmed.then(
      (caller) => {
        if (lastSeen.size >= MOST_REMEMBERED) lastSeen.clear();
        lastSeen.set(key, caller);
      },
      () => lastSeen.delete(key),
    );
    return {
      presumed: known ? { ...known, assertSamePrimary: await db.primary.untilCaughtUp() } : await confirmed,
      confirmed,
      confirm,
    };
  };
}

/**
 * Calls `read` as the presumed caller, and again if the confirmed one differs. So `read` must change nothing and hold
 * nothing open, because its first result may be thrown away.
 */
export async function readAs<T>(
  { presumed, confirmed }: PendingCaller,
  read: (caller: Caller) => Promise<T>,
): Promise<T> {
  const early = read(presumed);
  early.catch(() => undefined);
  const caller = await confirmed;
  return isDeepStrictEqual(caller.actor, presumed.actor) ? early : read(caller);
}
