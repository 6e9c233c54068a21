import type { PeriodChangeDocument } from '../../../models/period.ts';
import type { Day } from '../../domain/calendar/days.ts';
import type { PeriodChange } from '../../domain/periods/period.ts';
import { BULK_TIMEOUT_MS, type Db, type Tx } from '../database/db.ts';

const projection = { _id: 0, voucherCounts: 0 };

const idOf = (sequence: number): string => String(sequence).padStart(9, '0');

/** Gives the newest first. */
export const latestChanges = (db: Db, limit: number, session?: Tx): Promise<PeriodChange[]> =>
  db.driver.periodChanges.find({}, { projection, sort: { _id: -1 }, limit, session }).toArray();

export const latestChange = async (db: Db, session?: Tx): Promise<PeriodChange | null> =>
  (await latestChanges(db, 1, session))[0] ?? null;

/** Gives the last day on which nothing can be booked. A close may move it at any time: only `passGate` rules that out. */
export const readClosedThrough = async (db: Db, session?: Tx): Promise<Day | null> =>
  (await latestChange(db, session))?.through ?? null;

export async function endsOfCloses(db: Db, session: Tx): Promise<Day[]> {
  const ends = await db.driver.periodChanges.distinct('through', { kind: 'CLOSE' }, { session });
  return ends.filter((day) => day !== null);
}

/** Gives the close since which this day has stayed closed, or null if it is open. */
export async function closeOfDay({ driver: { periodChanges } }: Db, day: Day): Promise<PeriodChange | null> {
  const lastOpen = await periodChanges.findOne(
    { through: { $not: { $gte: day } } },
    { projection, sort: { _id: -1 } },
  );
  return periodChanges.findOne(
    { _id: idOf((lastOpen?.sequence ?? 0) + 1), through: { $gte: day } },
    { projection },
  );
}

const countVouchers = (
  db: Db,
  { earlierThrough, through }: PeriodChange,
  session: Tx,
): Promise<PeriodChangeDocument['voucherCounts']> =>
  db.driver.vouchers
    .aggregate<{ day: Day; vouchers: number }>(
      [
        { $match: { bookedOn: { $gt: earlierThrough ?? '', $lte: through } } },
        { $group: { _id: '$bookedOn', vouchers: { $sum: 1 } } },
        { $project: { _id: 0, day: '$_id', vouchers: 1 } },
      ],
      { hint: 'booked', maxTimeMS: BULK_TIMEOUT_MS, session },
    )
    .toArray();

/** Unless the change is new it must have been read in this transaction. */
export async function saveChange(db: Db, change: PeriodChange, session: Tx): Promise<void> {
  const isFinishedClose = change.kind === 'CLOSE' && change.finishedAt !== null;
  const voucherCounts = isFinishedClose ? await countVouchers(db, change, session) : [];
  await db.driver.periodChanges.replaceOne(
    { _id: idOf(change.sequence) },
    { ...change, voucherCounts },
    { upsert: true, session },
  );
}
