import type { JobName } from './job-names.ts';

/** One piece of a job's work, such as one month's KPIs, that has failed and not succeeded since. */
interface Streak {
  key: string;
  failures: number;
  lastAt: Date;
  /** From then on the work is taken to be gone, as a removed webhook's is. Null if only a success ends the streak. */
  endsAt: Date | null;
}

/** How one kind of job has fared, on all workers together. */
export interface JobRecord {
  name: JobName;
  lastSuccessAt: Date | null;
  lastFailureAt: Date | null;
  lastError: string | null;
  streaks: Streak[];
}

export interface Outcome {
  name: JobName;
  key: string;
  at: Date;
  /** Null for a success. */
  failure: { error: string; isNightly: boolean } | null;
}

/** A job keeps failing once one piece of its work has failed this often in a row. */
export const FAILURES_IN_A_ROW = 5;

/** Work that waits is tried about every second. So if it has not been tried for this long, it waits no more. */
const GONE_AFTER_MS = 10 * 60_000;
const MOST_STREAKS = 50;
const ERROR_LENGTH = 300;

export const newJobRecord = (name: JobName): JobRecord => ({
  name,
  lastSuccessAt: null,
  lastFailureAt: null,
  lastError: null,
  streaks: [],
});

const streaksAt = ({ streaks }: JobRecord, now: Date): Streak[] =>
  streaks.filter(({ endsAt }) => endsAt === null || endsAt > now);

export const keepsFailing = (record: JobRecord, now: Date): boolean =>
  streaksAt(record, now).some(({ failures }) => failures >= FAILURES_IN_A_ROW);

/** Workers report a success some seconds late, so it ends only a streak whose last failure came before it. */
export function afterOutcome(record: JobRecord, { key, at, failure }: Outcome): JobRecord {
  const streaks = streaksAt(record, at);
  if (!failure)
    return {
      ...record,
      lastSuccessAt: record.lastSuccessAt && record.lastSuccessAt > at ? record.lastSuccessAt : at,
      streaks: streaks.filter((streak) => streak.key !== key || streak.lastAt > at),
    };
  const failures = (streaks.find((streak) => streak.key === key)?.failures ?? 0) + 1;
  const endsAt = failure.isNightly ? null : new Date(at.getTime() + GONE_AFTER_MS);
  return {
    ...record,
    lastFailureAt: at,
    lastError: failure.error.slice(0, ERROR_LENGTH),
    streaks: [...streaks.filter((streak) => streak.key !== key), { key, failures, lastAt: at, endsAt }]
      .sort((one, other) => other.failures - one.failures)
      .slice(0, MOST_STREAKS),
  };
}
