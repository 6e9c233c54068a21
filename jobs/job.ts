import type { Context } from '../src/services/context.ts';

/** Every job finds its work in MongoDB, so it is safe to run twice, late or never queued by name. */
export interface Job {
  name: string;
  /** `key` tells apart runs that may go on side by side. */
  run: (context: Context, key: string) => Promise<unknown>;
}

/** The relay queues it, once for each key, whenever MongoDB shows work for it. */
export interface RelayedJob extends Job {
  lookEveryMs: number;
  waiting: (context: Context) => Promise<string[]>;
}

/** For a job of which one runs at a time. */
export const whenever =
  (hasWork: (context: Context) => Promise<boolean>): RelayedJob['waiting'] =>
  async (context) =>
    (await hasWork(context)) ? ['all'] : [];
