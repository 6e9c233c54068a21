import type { StaleMark } from '../../../models/kpi-mark.ts';
import { dayOf, daysOf, monthOf, nextMonth, type Day, type Month } from '../../domain/calendar/days.ts';
import { CUBES, type Source } from '../../domain/kpis/cubes.ts';
import { unique } from '../../domain/text.ts';
import { newId, timeOfId } from '../../platform/ids.ts';
import type { Db, Tx } from '../db.ts';
import { outboxWaitingSince } from '../messages/outbox.ts';

export type { StaleMark };

async function addMarks(db: Db, marks: Omit<StaleMark, '_id'>[], session: Tx): Promise<void> {
  if (marks.length > 0)
    await db.driver.marks.insertMany(
      marks.map((mark) => ({ _id: newId(), ...mark })),
      { session },
    );
}

/** Marks whole days to be counted again, after an import or for a rebuild. */
export function markDays(db: Db, source: Source, days: Day[], session: Tx): Promise<void> {
  const distinct = unique(days);
  const marks = unique(distinct.map(monthOf)).map((month) => ({
    source,
    month,
    days: distinct.filter((day) => day.startsWith(month)),
    instants: [],
    isBulk: true,
  }));
  return addMarks(db, marks, session);
}

/** Marks live changes. Only the slices that hold these instants will be counted again. */
export function markInstants(db: Db, source: Source, instants: Date[], session: Tx): Promise<void> {
  const mark = { source, month: null, days: [], instants, isBulk: false };
  return addMarks(db, instants.length > 0 ? [mark] : [], session);
}

/** The months in which anything was opened or decided, or that have rollups. */
export async function monthsInUse(db: Db, zone: string, session?: Tx): Promise<Month[]> {
  const endOf = async (name: 'claims' | 'trail', direction: 1 | -1): Promise<Month[]> => {
    const end = await db.driver[name].findOne(
      {},
      { sort: { _id: direction }, projection: { _id: 1 }, session },
    );
    return end ? [monthOf(dayOf(timeOfId(end._id), zone))] : [];
  };
  const rolledUp = await db.driver.rollups
    .find({ _id: { $regex: '^(status|level)/month/' } }, { projection: { _id: 1 }, session })
    .toArray();
  const known = [
    ...rolledUp.map(({ _id }) => _id.split('/')[2] ?? ''),
    ...(await endOf('claims', 1)),
    ...(await endOf('claims', -1)),
    ...(await endOf('trail', 1)),
    ...(await endOf('trail', -1)),
  ].sort();
  const months: Month[] = [];
  for (let month = known[0]; month !== undefined && month <= (known.at(-1) ?? ''); month = nextMonth(month))
    months.push(month);
  return months;
}

export const SOURCES = Object.keys(CUBES) as Source[];

export async function markEverything(db: Db, zone: string, session: Tx): Promise<void> {
  const days = (await monthsInUse(db, zone, session)).flatMap(daysOf);
  for (const source of SOURCES) await markDays(db, source, days, session);
}

export const hasMarks = async (db: Db, session?: Tx): Promise<boolean> =>
  (await db.driver.marks.findOne({}, { hint: '_id_', projection: { _id: 1 }, session })) !== null;

/** A change goes from the outbox to a mark, and from there to the rollups, so both places are checked. */
export const areRollupsBehind = async (db: Db, session: Tx): Promise<boolean> =>
  (await outboxWaitingSince(db, session)) !== null || hasMarks(db, session);

const MAX_MARKS = 5_000;
const QUIET_MS = 500;

/**
 * Gives the live marks, or one month's bulk marks. Bulk marks wait until their import has paused or ended.
 */
export async function nextMarks(db: Db, kind: 'live' | 'bulk', session: Tx): Promise<StaleMark[]> {
  if (kind === 'live')
    return db.driver.marks.find({ isBulk: false }, { hint: 'backlog', limit: 50, session }).toArray();
  const newest = await db.driver.marks.findOne(
    { isBulk: true },
    { hint: '_id_', sort: { _id: -1 }, session },
  );
  if (!newest || Math.abs(Date.now() - timeOfId(newest._id).getTime()) < QUIET_MS) return [];
  return db.driver.marks
    .find(
      { isBulk: true, source: newest.source, month: newest.month },
      { hint: 'backlog', limit: MAX_MARKS, session },
    )
    .toArray();
}

export async function deleteMarks(db: Db, marks: StaleMark[], session: Tx): Promise<void> {
  await db.driver.marks.deleteMany({ _id: { $in: marks.map(({ _id }) => _id) } }, { session });
}
