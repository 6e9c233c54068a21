import type { JobName } from '../src/domain/jobs/job-names.ts';
import type { AppContext } from '../src/services/context.ts';

/** Every job finds its work in MongoDB, so it is safe to run one twice or late. */
export interface Job {
  name: JobName;
  /**
   * A job may be under way several times at once, with different keys. A delivery job's key is its lane. Work that
   * can last for long must end when `stopping` says that the worker stops.
   */
  work: (context: AppContext, key: string, stopping: AbortSignal) => Promise<unknown>;
}

/** A job that the relay, the worker's polling loop, queues once for each key that `waiting` finds work for. */
export interface RelayedJob extends Job {
  pollEveryMs: number;
  waiting: (context: AppContext) => Promise<string[]>;
}

/** Makes `waiting` for a job that has a single key, and so is never under way twice. */
export const oneJobWhen =
  (hasWork: (context: AppContext) => Promise<boolean>): RelayedJob['waiting'] =>
  async (context) =>
    (await hasWork(context)) ? ['all'] : [];

/** A job ends after about this time, so that its worker can stop. The relay queues it again if work is left. */
const JOB_MS = 2_000;

/** Makes `work` from a step that gives true while there may be more to do. */
export const stepByStep =
  (step: (context: AppContext) => Promise<boolean>): Job['work'] =>
  async (context) => {
    const endsAt = Date.now() + JOB_MS;
    while (Date.now() < endsAt && (await step(context)));
  };

export interface NightlyJob extends Job {
  /** The time of day in TIME_ZONE. */
  hour: number;
  minute: number;
}

/** Decides when and where jobs run. BullMQ does that wherever there is a Redis. */
export interface JobQueue {
  /** Queues a job. It is dropped if one with the same name and key is already waiting or running. */
  add: (name: string, key: string) => Promise<unknown>;
  /** Makes sure that the job is scheduled. The relay calls this every few seconds, so it must be safe to repeat. */
  keepScheduled: (job: NightlyJob) => Promise<void>;
  /** Waits until the queue answers. */
  ping: () => Promise<unknown>;
  close: () => Promise<unknown>;
}

export type RunJob = (name: string, key: string) => Promise<void>;

export const NIGHTLY_ATTEMPTS = 5;
export const NIGHTLY_RETRY_MS = 60_000;
