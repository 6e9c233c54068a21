import type { StaleMark } from '../../../models/kpi-mark.ts';
import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import {
  dayOf,
  daysOf,
  monthOf,
  nextMonth,
  spanOf,
  startOfDay,
  type Day,
  type Month,
} from '../../domain/calendar/days.ts';
import { CUBES, SOURCES, type Source } from '../../domain/kpis/cubes.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import { firstIdAt, newId, timeOfId } from '../../platform/ids.ts';
import { approvedCondition, settledCondition } from '../claims/conditions.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';
import { outboxWaitingSince } from '../messages/outbox.ts';
import { rollupName } from './rollups.ts';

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

/** Gives the instants at which each source counts the requests of these entries, or did before them. */
export function markedInstantsOf(entries: TrailEntryDocument[], zone: string): [Source, Date[]][] {
  const dates = entries.flatMap(({ kpiDates }) => kpiDates ?? []);
  return [
    ['claims', unique(entries.map(({ requestId }) => requestId)).map(timeOfId)],
    ['approved', unique(dates.map(({ approvedAt }) => +approvedAt)).map((ms) => new Date(ms))],
    [
      'settled',
      unique(dates.flatMap(({ settledOn }) => settledOn ?? [])).map((day) => startOfDay(day, zone)),
    ],
  ];
}

/** Gives the first day that has something, from a day on or else of all. */
type FirstDay = (from?: Day) => Promise<Day | null>;

/** One query for each month finds the next month that has something. */
async function monthsWith(firstDay: FirstDay): Promise<Month[]> {
  const months: Month[] = [];
  for (let day = await firstDay(); day !== null; day = await firstDay(`${nextMonth(monthOf(day))}-01`))
    months.push(monthOf(day));
  return months;
}

function firstDaysIn({ driver }: Db, zone: string, session?: Tx): Record<Source, FirstDay> {
  const earliest = (field: string, hint: string) =>
    ({ sort: { [field]: 1 }, projection: { [field]: 1 }, hint, session }) as const;
  const byId =
    (name: 'workflows' | 'trail'): FirstDay =>
    async (from) => {
      const since = from ? firstIdAt(startOfDay(from, zone)) : '';
      const first = await driver[name].findOne({ _id: { $gte: since } }, earliest('_id', '_id_'));
      return first && dayOf(timeOfId(first._id), zone);
    };
  return {
    claims: byId('workflows'),
    approved: async (from) => {
      const { filter } = approvedCondition(spanOf({ from }, zone));
      const first = await driver.claims.findOne(filter, earliest('decidedAt', 'approvedAt'));
      return first?.decidedAt ? dayOf(first.decidedAt, zone) : null;
    },
    settled: async (from) => {
      const { filter } = settledCondition({ from });
      return (await driver.claims.findOne(filter, earliest('settledOn', 'settledOn')))?.settledOn ?? null;
    },
    decisions: byId('trail'),
  };
}

/** Gives the months in which a source may have something to count, and those in which it has rollups. */
export async function monthsInUse(db: Db, source: Source, zone: string, session?: Tx): Promise<Month[]> {
  const ofMonths = { _id: { $regex: `^${rollupName(source, CUBES[source][0])}/month/` } };
  const rolledUp = await db.driver.rollups.find(ofMonths, { projection: { _id: 1 }, session }).toArray();
  return unique([
    ...rolledUp.map(({ _id }) => _id.split('/')[2] ?? ''),
    ...(await monthsWith(firstDaysIn(db, zone, session)[source])),
  ]).sort();
}

export async function markEverything(db: Db, zone: string, session: Tx, isRoutine = false): Promise<void> {
  for (const source of SOURCES) {
    const months = await monthsInUse(db, source, zone, session);
    await markDays(db, source, months.flatMap(daysOf), session, isRoutine);
  }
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
