import { dayOf, endOfDay, monthOf, spanOf, startOfDay, type Day } from '../../domain/calendar/days.ts';
import type { KpiTables, Source } from '../../domain/kpis/cubes.ts';
import { daysIn, only, sliceFrom, slicesIn, type PeriodRange } from '../../domain/kpis/periods.ts';
import { unique } from '../../domain/lists.ts';
import { repackDay } from '../../store/blocks/packing.ts';
import type { Tx } from '../../store/database/db.ts';
import { lockMonth, type StaleMark } from '../../store/kpis/marks.ts';
import { replaceRollups, sliceStarts, sumRollups, type Rollup } from '../../store/kpis/rollups.ts';
import { recount } from '../../store/kpis/sources.ts';
import type { AppContext } from '../context.ts';

/** A live change costs a recount of about this many claims or decisions, however busy its day is. */
export const ROWS_PER_SLICE = 250;

export async function countDays(
  { db, config: { TIME_ZONE: zone } }: AppContext,
  source: Source,
  days: { from: Day; to: Day },
  session: Tx,
): Promise<KpiTables> {
  const tables: KpiTables = new Map();
  await recount(db, { source, span: spanOf(days, zone), zone, tablesAt: () => tables }, session);
  return tables;
}

/** Counts one slice again, and splits it if it has grown. Rows with the same timestamp stay in one slice. */
async function recountSlice(
  { db, config }: AppContext,
  source: Source,
  day: Day,
  span: { since: Date; before: Date },
  session: Tx,
): Promise<Rollup[]> {
  let slice: Rollup = { period: sliceFrom(day, span.since), tables: new Map() };
  const slices = [slice];
  let rows = 0;
  let latest = span.since;
  const tablesAt = (instant: Date): KpiTables => {
    if (rows >= ROWS_PER_SLICE && instant > latest) {
      slices.push((slice = { period: sliceFrom(day, instant), tables: new Map() }));
      rows = 0;
    }
    rows++;
    latest = instant;
    return slice.tables;
  };
  await recount(db, { source, span, zone: config.TIME_ZONE, tablesAt }, session);
  return slices;
}

/** Counts the slices that hold these instants, and adds up the day. A day without slices is one slice. */
async function countBySlices(
  context: AppContext,
  source: Source,
  day: Day,
  instants: Date[],
  session: Tx,
): Promise<KpiTables> {
  const { db, config } = context;
  const dayStart = startOfDay(day, config.TIME_ZONE);
  const starts = [
    dayStart,
    ...(await sliceStarts(db, source, day, session)).filter((start) => start > dayStart),
  ];
  const fresh: Rollup[] = [];
  for (const [position, since] of starts.entries()) {
    const before = starts[position + 1] ?? endOfDay(day, config.TIME_ZONE);
    if (instants.some((instant) => since <= instant && instant < before))
      fresh.push(...(await recountSlice(context, source, day, { since, before }, session)));
  }
  await replaceRollups(db, source, { outdated: fresh.map(({ period }) => only(period)), fresh }, session);
  return sumRollups(db, source, slicesIn(day), session);
}

/** Counts again what the marks name. Slices are then added up to days, and days to months. */
export async function recompute(
  context: AppContext,
  source: Source,
  marks: StaleMark[],
  session: Tx,
): Promise<void> {
  const { db, config } = context;
  const wholeDays = marks.flatMap(({ days }) => days);
  const instants = marks.flatMap((mark) => mark.instants);
  const days = unique([...wholeDays, ...instants.map((instant) => dayOf(instant, config.TIME_ZONE))]);
  for (const month of unique(days.map(monthOf))) {
    await lockMonth(db, source, month, context.now(), session);
    const outdated: PeriodRange[] = [];
    const fresh: Rollup[] = [];
    for (const day of days.filter((candidate) => monthOf(candidate) === month)) {
      const isWhole = wholeDays.includes(day);
      const tables = await (isWhole
        ? countDays(context, source, { from: day, to: day }, session)
        : countBySlices(context, source, day, instants, session));
      if (source === 'claims')
        await repackDay(db, { day, zone: config.TIME_ZONE, instants: isWhole ? null : instants }, session);
      fresh.push({ period: day, tables });
      outdated.push(only(day), ...(isWhole ? [slicesIn(day)] : []));
    }
    await replaceRollups(db, source, { outdated, fresh }, session);
    const ofMonth = { period: month, tables: await sumRollups(db, source, daysIn(month), session) };
    await replaceRollups(db, source, { outdated: [only(month)], fresh: [ofMonth] }, session);
  }
}
