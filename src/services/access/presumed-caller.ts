// Every call reads its user afresh. Waiting for that read would make a page about a fifth slower, so a GET
// starts at once as the user that this process last saw. Its answer is sent only if the fresh read agrees.
import { isDeepStrictEqual } from 'node:util';
import type { AppContext, Caller } from '../context.ts';

export interface PendingCaller {
  /** Never answer or write on the strength of this alone. */
  presumed: Caller;
  /** Rejects if the user may not call at all. */
  confirmed: Promise<Caller>;
}

const MOST_REMEMBERED = 5_000;

/** `key` names a verified token's holder, or a secret. One that is new to this process is waited for. */
export function callerPresumer({
  db,
}: AppContext): (key: string, confirmed: Promise<Caller>) => Promise<PendingCaller> {
  const lastSeen = new Map<string, Caller>();
  return async (key, confirmed) => {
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
    };
  };
}

/** `read` must change nothing and hold nothing open, because its first run may be thrown away. */
export async function readAs<T>(
  { presumed, confirmed }: PendingCaller,
  read: (caller: Caller) => Promise<T>,
): Promise<T> {
  const early = read(presumed);
  early.catch(() => undefined);
  const caller = await confirmed;
  return isDeepStrictEqual(caller.actor, presumed.actor) ? early : read(caller);
}
