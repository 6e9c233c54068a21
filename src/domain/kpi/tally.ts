import { addDays, daysOf, monthOf, nextMonth, type DayRange } from '../calendar/days.ts';

/** Rows of measures by key. Tallies of separate days add up to the tally of them all. */
export type Tally = Map<string, number[]>;

export type Key = (string | number | null)[];

export function addRow(
  tally: Tally,
  key: string,
  measures: ArrayLike<number>,
  start = 0,
  width = measures.length,
): void {
  let row = tally.get(key);
  if (!row) tally.set(key, (row = new Array<number>(width).fill(0)));
  for (let column = 0; column < width; column++)
    row[column] = (row[column] ?? 0) + (measures[start + column] ?? 0);
}

/** A tally as it is stored: one key a line, and all measures in one array. */
export interface PackedTally {
  /** A day or a month. */
  period: string;
  keys: string;
  values: Float64Array;
}

export function addUp(packs: PackedTally[]): Tally {
  const tally: Tally = new Map();
  for (const { keys, values } of packs) {
    const lines = keys.split('\n');
    const width = values.length / lines.length;
    lines.forEach((key, line) => addRow(tally, key, values, line * width, width));
  }
  return tally;
}

export interface PeriodRange {
  grain: 'day' | 'month';
  first: string;
  last: string;
}

/** Covers a range of days with few rollups: whole months, and single days at its edges. */
export function periodsCovering({ from = '1969-01-01', to = '3000-12-31' }: DayRange): PeriodRange[] {
  const firstWhole = from.endsWith('-01') ? monthOf(from) : nextMonth(monthOf(from));
  const lastWhole = monthOf(addDays(`${monthOf(addDays(to, 1))}-01`, -1));
  if (firstWhole > lastWhole) return [{ grain: 'day', first: from, last: to }];
  const ranges: PeriodRange[] = [
    { grain: 'day', first: from, last: addDays(`${firstWhole}-01`, -1) },
    { grain: 'month', first: firstWhole, last: lastWhole },
    { grain: 'day', first: addDays(daysOf(lastWhole).at(-1) ?? to, 1), last: to },
  ];
  return ranges.filter(({ first, last }) => first <= last);
}
