import type { StaleMark } from '../../../models/kpi-mark.ts';
import {
  dayOf,
  daysOf,
  monthOf,
  nextMonth,
  startOfDay,
  type Day,
  type Month,
} from '../../domain/calendar/days.ts';
import { CUBES, type Source } from '../../domain/kpis/cubes.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import { firstIdAt, newId, timeOfId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';
import { outboxWaitingSince } from '../messages/outbox.ts';

export type { StaleMark };

/** A mark's id has the time of its oldest change, so the first mark tells how far the rollups are behind. */
const addMarks = (db: Db, marks: Omit<StaleMark, '_id'>[], changedAt: Date, session: Tx): Promise<void> =>
  insertAll(db.driver.marks, marks, () => newId(changedAt), session);

/** Marks whole days to be counted again, after an import or for a rebuild. */
export function markDays(db: Db, source: Source, days: Day[], session: Tx, isRoutine = false): Promise<void> {
  const distinct = unique(days);
  const marks = unique(distinct.map(monthOf)).map((month) => ({
    source,
    month,
    days: distinct.filter((day) => day.startsWith(month)),
    instants: [],
    isBulk: true,
    isRoutine,
  }));
  return addMarks(db, marks, new Date(), session);
}

/** Marks the changes that commands made. Only the slices (parts of a day) with these instants are counted again. */
export function markInstants(
  db: Db,
  source: Source,
  instants: Date[],
  { zone, changedAt }: { zone: string; changedAt: Date },
  session: Tx,
): Promise<void> {
  const byMonth = groupBy(instants, (instant) => monthOf(dayOf(instant, zone)));
  return addMarks(
    db,
    [...byMonth].map(([month, ofMonth]) => ({ source, month, days: [], instants: ofMonth, isBulk: false })),
    changedAt,
    session,
  );
}

/** Ids sort by time, so one query for each month finds the next month that has a document. */
async function monthsWith(db: Db, name: 'workflows' | 'trail', zone: string, session?: Tx): Promise<Month[]> {
  const months: Month[] = [];
  for (let since = ''; ;) {
    const options = { sort: { _id: 1 }, projection: { _id: 1 }, hint: '_id_', session } as const;
    const first = await db.driver[name].findOne({ _id: { $gte: since } }, options);
    if (!first) return months;
    const month = monthOf(dayOf(timeOfId(first._id), zone));
    months.push(month);
    since = firstIdAt(startOfDay(`${nextMonth(month)}-01`, zone));
  }
}

/** Gives the months in which a request was opened or something happened to one, and those that have rollups. */
export async function monthsInUse(db: Db, zone: string, session?: Tx): Promise<Month[]> {
  const rolledUp = await db.driver.rollups
    .find({ _id: { $regex: '^(status|level)/month/' } }, { projection: { _id: 1 }, session })
    .toArray();
  return unique([
    ...rolledUp.map(({ _id }) => _id.split('/')[2] ?? ''),
    ...(await monthsWith(db, 'workflows', zone, session)),
    ...(await monthsWith(db, 'trail', zone, session)),
  ]).sort();
}

export const SOURCES = Object.keys(CUBES) as Source[];

export async function markEverything(db: Db, zone: string, session: Tx, isRoutine = false): Promise<void> {
  const days = (await monthsInUse(db, zone, session)).flatMap(daysOf);
  for (const source of SOURCES) await markDays(db, source, days, session, isRoutine);
}

const hasMarks = async (db: Db, session?: Tx): Promise<boolean> =>
  (await db.driver.marks.findOne({}, { hint: '_id_', projection: { _id: 1 }, session })) !== null;

/** A change goes from the outbox to a mark, and from there to the rollups, so both places are checked. */
export const areRollupsBehind = async (db: Db, session: Tx): Promise<boolean> =>
  (await outboxWaitingSince(db, session)) !== null || hasMarks(db, session);

/** A partition is the marks that one refresh handles. Refreshes of different months can go on at the same time. */
export type KpiPartition = Pick<StaleMark, 'isBulk' | 'source' | 'month'>;

const MAX_MARKS = { live: 50, bulk: 5_000 };
const QUIET_MS = 500;

/**
 * Lists the partitions that have marks, the longest waiting first. Bulk marks are left out while new ones keep
 * coming, so that an import's months are not counted again after each of its batches.
 */
export async function markedPartitions(db: Db): Promise<KpiPartition[]> {
  const found = await db.driver.marks
    .aggregate<{ _id: KpiPartition; newestId: string }>(
      [
        {
          $group: {
            _id: { isBulk: '$isBulk', source: '$source', month: '$month' },
            oldestId: { $min: '$_id' },
            newestId: { $max: '$_id' },
          },
        },
        { $sort: { oldestId: 1 } },
      ],
      { hint: 'backlog' },
    )
    .toArray();
  const isImporting = found.some(
    ({ _id, newestId }) => _id.isBulk && Math.abs(Date.now() - timeOfId(newestId).getTime()) < QUIET_MS,
  );
  return found.map(({ _id }) => _id).filter(({ isBulk }) => !isBulk || !isImporting);
}

export const nextMarks = (db: Db, partition: KpiPartition, session: Tx): Promise<StaleMark[]> =>
  db.driver.marks
    .find(partition, { hint: 'backlog', limit: MAX_MARKS[partition.isBulk ? 'bulk' : 'live'], session })
    .toArray();

/**
 * Replaces the month's stamp. A refresh does this first, so that two refreshes of one month conflict and the older
 * cannot overwrite the newer.
 */
export async function lockMonth(
  db: Db,
  source: Source,
  month: Month,
  computedAt: Date,
  session: Tx,
): Promise<void> {
  await db.driver.kpiMonths.updateOne(
    { _id: `${source}/${month}` },
    { $set: { edition: newId(), computedAt } },
    { upsert: true, session },
  );
}

export async function deleteMarks(db: Db, marks: StaleMark[], session: Tx): Promise<void> {
  await db.driver.marks.deleteMany({ _id: { $in: marks.map(({ _id }) => _id) } }, { session });
}
