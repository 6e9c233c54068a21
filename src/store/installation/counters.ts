import type { Month } from '../../domain/calendar/days.ts';
import type { Db, Tx } from '../database/db.ts';
import { withTimeout } from '../database/time-limits.ts';

async function increase(db: Db, name: string, by: number, session?: Tx): Promise<number> {
  const counter = await db.counters
    .findOneAndUpdate(
      { _id: name },
      { $inc: { count: by } },
      { upsert: true, returnDocument: 'after', session },
    )
    .lean();
  return counter.count;
}

/**
 * A number is taken outside the request's transaction, so that new requests never conflict. A failed request
 * leaves a gap.
 */
export async function nextRequestNumber(db: Db, month: Month): Promise<string> {
  const number = await withTimeout(db.timeLimitMs, increase(db, `REQ-${month}`, 1));
  return `REQ-${month}-${String(number).padStart(4, '0')}`;
}

/**
 * Moves the counters past imported numbers that look like the service's own, so that none is issued again.
 */
export async function advanceCountersPast(db: Db, requestNumbers: string[], session: Tx): Promise<void> {
  const highest = new Map<string, number>();
  for (const requestNumber of requestNumbers) {
    const [, prefix, number] = /^(REQ-\d{4}-\d\d)-(\d{4,12})$/.exec(requestNumber) ?? [];
    if (prefix) highest.set(prefix, Math.max(highest.get(prefix) ?? 0, Number(number)));
  }
  for (const [_id, count] of highest)
    await db.counters.updateOne({ _id }, { $max: { count } }, { upsert: true, session });
}

/** Leaves out so many of this month's request numbers, and so many run numbers. */
export async function skipNumbers(
  db: Db,
  month: Month,
  skips: Record<'requests' | 'runs', number>,
  session: Tx,
): Promise<void> {
  await increase(db, `REQ-${month}`, skips.requests, session);
  await increase(db, 'payment-run', skips.runs, session);
}

export const nextRunNumber = async (db: Db, session: Tx): Promise<string> =>
  `RUN-${String(await increase(db, 'payment-run', 1, session)).padStart(4, '0')}`;

const CREDIT_NOTES = 'credit-note/';

/**
 * Takes `count` serial numbers, and gives the first. They are taken in the transaction that uses them, so a failure
 * leaves no gap in the series.
 */
export const takeCreditNoteSerials = async (
  db: Db,
  financialYear: string,
  count: number,
  session: Tx,
): Promise<number> => (await increase(db, CREDIT_NOTES + financialYear, count, session)) - count + 1;

async function countsUnder(db: Db, prefix: string, session?: Tx): Promise<[name: string, count: number][]> {
  const counters = await db.counters.find({ _id: { $regex: `^${prefix}` } }, null, { session }).lean();
  return counters.map(({ _id, count }) => [_id.slice(prefix.length), count]);
}

export const creditNoteCounts = (db: Db, session: Tx): Promise<[financialYear: string, count: number][]> =>
  countsUnder(db, CREDIT_NOTES, session);

const FAILED_JOB = 'failed-job/';

export const countFailedJob = (db: Db, jobName: string): Promise<number> =>
  increase(db, FAILED_JOB + jobName, 1);

export const failedJobCounts = (db: Db): Promise<[jobName: string, count: number][]> =>
  countsUnder(db, FAILED_JOB);
