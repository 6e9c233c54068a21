// Every request reads its user, so that a deactivation holds at once. A request that only reads need not
// wait for that: it starts with the user as last seen, and its answer counts only if they are still the same.
import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../../domain/people/user.ts';

export interface Caller {
  /** As this process last saw them. Nothing may be changed or answered on this alone. */
  presumed: Actor;
  /** As they are stored now. It refuses someone who may no longer call. */
  confirmed: Promise<Actor>;
}

const MOST_REMEMBERED = 5_000;

/** `key` names the holder of a verified token. Someone who is new to this process is waited for. */
export function rememberingCallers(): (key: string, read: () => Promise<Actor>) => Promise<Caller> {
  const lastSeen = new Map<string, Actor>();
  return async (key, read) => {
    const confirmed = read();
    confirmed.then(
      (actor) => {
        if (lastSeen.size >= MOST_REMEMBERED) lastSeen.clear();
        lastSeen.set(key, actor);
      },
      () => lastSeen.delete(key),
    );
    return { presumed: lastSeen.get(key) ?? (await confirmed), confirmed };
  };
}

/** `read` must change nothing and hold nothing open, because its first run may be thrown away. */
export async function readAs<T>(
  { presumed, confirmed }: Caller,
  read: (actor: Actor) => Promise<T>,
): Promise<T> {
  const early = read(presumed);
  early.catch(() => undefined);
  const actor = await confirmed;
  return isDeepStrictEqual(actor, presumed) ? early : read(actor);
}
