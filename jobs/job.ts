import type { AppContext } from '../src/services/context.ts';

/** Every job finds its work in MongoDB, so it is safe to run one twice or late. */
export interface Job {
  name: string;
  /** Runs with different keys may go on at the same time. A delivery job's key is its lane. */
  run: (context: AppContext, key: string) => Promise<unknown>;
}

/** The relay queues it, once for each key, whenever MongoDB shows work for it. */
export interface RelayedJob extends Job {
  pollEveryMs: number;
  waiting: (context: AppContext) => Promise<string[]>;
}

/** Makes `waiting` for a job that has only one run at a time. */
export const singleRunWhen =
  (hasWork: (context: AppContext) => Promise<boolean>): RelayedJob['waiting'] =>
  async (context) =>
    (await hasWork(context)) ? ['all'] : [];

export interface NightlyJob extends Job {
  /** The time of day in TIME_ZONE. */
  hour: number;
  minute: number;
}

/** Decides when and where jobs run. BullMQ does that wherever there is a Redis. */
export interface JobQueue {
  /** Asks for a run. It is dropped if one with the same name and key is already waiting or running. */
  add: (name: string, key: string) => Promise<unknown>;
  /** Makes sure that the job is scheduled. It is called again and again. */
  keepScheduled: (job: NightlyJob) => Promise<void>;
  close: () => Promise<unknown>;
}

export type RunJob = (name: string, key: string) => Promise<void>;

export const NIGHTLY_ATTEMPTS = 5;
export const NIGHTLY_RETRY_MS = 60_000;
