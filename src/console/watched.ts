import { useSyncExternalStore } from 'preact/compat';

/** A value that lives outside any page, and that components can watch. */
export interface Watched<T> {
  get: () => T;
  set: (value: T) => void;
  use: () => T;
}

export function watched<T>(value: T): Watched<T> {
  const watchers = new Set<() => void>();
  const get = (): T => value;
  const watch = (update: () => void): (() => void) => {
    watchers.add(update);
    return () => watchers.delete(update);
  };
  return {
    get,
    set: (next) => {
      value = next;
      for (const update of watchers) update();
    },
    use: () => useSyncExternalStore(watch, get),
  };
}
