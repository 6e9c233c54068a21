import type { ChildProcess } from 'node:child_process';

interface IdleChildren<Key, Held> {
  /** Gives a child that was kept under this key and still runs, if there is one. */
  take: (key: Key) => Held | undefined;
  keep: (key: Key, held: Held) => void;
}

/** Starting a child process takes longer than most of their work does. So one waits `idleMs` for more, and is then ended. */
export function idleChildren<Key, Held extends { child: ChildProcess }>(
  idleMs: number,
): IdleChildren<Key, Held> {
  const idle = new Map<Held, { key: Key; timer: NodeJS.Timeout }>();
  return {
    take: (wanted) => {
      for (const [held, { key, timer }] of idle) {
        if (key !== wanted) continue;
        clearTimeout(timer);
        idle.delete(held);
        if (held.child.connected) return held;
      }
      return undefined;
    },
    keep: (key, held) => {
      const timer = setTimeout(() => {
        idle.delete(held);
        held.child.kill('SIGKILL');
      }, idleMs);
      idle.set(held, { key, timer: timer.unref() });
    },
  };
}
