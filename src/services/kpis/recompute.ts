import { dayOf, endOfDay, monthOf, spanOf, startOfDay, type Day } from '../../domain/calendar/days.ts';
import { CUBES, type Source, type Tallies } from '../../domain/kpi/cubes.ts';
import { daysIn, only, sliceFrom, slicesIn, type PeriodRange } from '../../domain/kpi/periods.ts';
import { unique } from '../../domain/text.ts';
import type { Tx } from '../../store/db.ts';
import type { Mark } from '../../store/kpis/marks.ts';
import { replaceRollups, sliceStarts, sumRollups, type Rollup } from '../../store/kpis/rollups.ts';
import { recount } from '../../store/kpis/sources.ts';
import type { Context } from '../context.ts';

/** A live change costs a recount of about this many claims or decisions, however busy its day is. */
export const ROWS_PER_SLICE = 250;

export async function tallyDays(
  { db, config: { TIME_ZONE: zone } }: Context,
  source: Source,
  days: { from: Day; to: Day },
  session: Tx,
): Promise<Tallies> {
  const tallies: Tallies = new Map();
  await recount(db, { source, span: spanOf(days, zone), zone, talliesAt: () => tallies }, session);
  return tallies;
}

/** Counts one slice again, and cuts it into several if it has grown. No cut parts rows of one instant. */
async function recut(
  { db, config }: Context,
  source: Source,
  day: Day,
  span: { since: Date; before: Date },
  session: Tx,
): Promise<Rollup[]> {
  let slice: Rollup = { period: sliceFrom(day, span.since), tallies: new Map() };
  const slices = [slice];
  let [rows, latest] = [0, span.since];
  const talliesAt = (instant: Date): Tallies => {
    if (rows >= ROWS_PER_SLICE && instant > latest) {
      slices.push((slice = { period: sliceFrom(day, instant), tallies: new Map() }));
      rows = 0;
    }
    [rows, latest] = [rows + 1, instant];
    return slice.tallies;
  };
  await recount(db, { source, span, zone: config.TIME_ZONE, talliesAt }, session);
  return slices;
}

/** Counts the slices that hold these instants, and adds up the day. A day without slices is one slice. */
async function tallyBySlices(
  context: Context,
  source: Source,
  day: Day,
  instants: Date[],
  session: Tx,
): Promise<Tallies> {
  const { db, config } = context;
  const [cubes, dawn] = [CUBES[source], startOfDay(day, config.TIME_ZONE)];
  const starts = [dawn, ...(await sliceStarts(db, cubes, day, session)).filter((start) => start > dawn)];
  const fresh: Rollup[] = [];
  for (const [position, since] of starts.entries()) {
    const before = starts[position + 1] ?? endOfDay(day, config.TIME_ZONE);
    if (instants.some((instant) => since <= instant && instant < before))
      fresh.push(...(await recut(context, source, day, { since, before }, session)));
  }
  await replaceRollups(db, cubes, { outdated: fresh.map(({ period }) => only(period)), fresh }, session);
  return sumRollups(db, cubes, slicesIn(day), session);
}

/** What the marks name is counted again from the source. Slices are added up to days, and days to months. */
export async function recompute(context: Context, source: Source, marks: Mark[], session: Tx): Promise<void> {
  const [{ db, config }, cubes] = [context, CUBES[source]];
  const wholeDays = marks.flatMap(({ days }) => days);
  const instants = marks.flatMap((mark) => mark.instants);
  const days = unique([...wholeDays, ...instants.map((instant) => dayOf(instant, config.TIME_ZONE))]);
  for (const month of unique(days.map(monthOf))) {
    const [outdated, fresh] = [[] as PeriodRange[], [] as Rollup[]];
    for (const day of days.filter((candidate) => monthOf(candidate) === month)) {
      const isWhole = wholeDays.includes(day);
      const tallies = await (isWhole
        ? tallyDays(context, source, { from: day, to: day }, session)
        : tallyBySlices(context, source, day, instants, session));
      fresh.push({ period: day, tallies });
      outdated.push(only(day), ...(isWhole ? [slicesIn(day)] : []));
    }
    await replaceRollups(db, cubes, { outdated, fresh }, session);
    const ofMonth = { period: month, tallies: await sumRollups(db, cubes, daysIn(month), session) };
    await replaceRollups(db, cubes, { outdated: [only(month)], fresh: [ofMonth] }, session);
  }
}
