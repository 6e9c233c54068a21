import {
  addDays,
  daysOf,
  monthOf,
  nextMonth,
  type Day,
  type DayRange,
  type Month,
} from '../calendar/days.ts';

/**
 * KPI totals are stored for periods of three sizes, and a month's totals are the sum of its days'. A day that is
 * still changing is split into slices, so that a change needs only one slice to be counted again.
 */
export type Grain = 'month' | 'day' | 'slice';

export interface PeriodRange {
  grain: Grain;
  first: string;
  last: string;
}

export const grainOf = (period: string): Grain =>
  period.includes('@') ? 'slice' : period.length === 7 ? 'month' : 'day';

export const only = (period: string): PeriodRange => ({
  grain: grainOf(period),
  first: period,
  last: period,
});

export const daysIn = (month: Month): PeriodRange => ({
  grain: 'day',
  first: `${month}-01`,
  last: daysOf(month).at(-1) ?? '',
});

export const slicesIn = (day: Day): PeriodRange => ({ grain: 'slice', first: day, last: day });

/** Names a slice by its day and its start. It lasts until the next slice starts, or until the day ends. */
export const sliceFrom = (day: Day, start: Date): string => `${day}@${start.toISOString()}`;

export const startOfSlice = (slice: string): Date => new Date(slice.slice(slice.indexOf('@') + 1));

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
