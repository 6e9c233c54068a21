import type { AppContext } from '../src/services/context.ts';

/** Every job finds its work in MongoDB, so it is safe to run twice, late or never queued by name. */
export interface Job {
  name: string;
  /** `key` tells apart runs that may go on side by side. */
  run: (context: AppContext, key: string) => Promise<unknown>;
}

/** The relay queues it, once for each key, whenever MongoDB shows work for it. */
export interface RelayedJob extends Job {
  pollEveryMs: number;
  waiting: (context: AppContext) => Promise<string[]>;
}

/** For a job of which one runs at a time. */
export const singleRunWhen =
  (hasWork: (context: AppContext) => Promise<boolean>): RelayedJob['waiting'] =>
  async (context) =>
    (await hasWork(context)) ? ['all'] : [];
