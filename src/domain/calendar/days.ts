import { DateTime } from 'luxon';
import { invalid, refuse } from '../refusal.ts';

/** A calendar day, `2026-12-21`. */
export type Day = string;
/** A calendar month, `2026-12`. */
export type Month = string;

export interface DayRange {
  from?: Day;
  to?: Day;
}

/** A span includes `since` and excludes `before`. */
export interface Span {
  since?: Date;
  before?: Date;
}

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

export const isDay = (text: string): boolean =>
  /^(19[7-9]\d|2\d{3})-\d\d-\d\d$/.test(text) && new Date(text).getUTCDate() === Number(text.slice(8));

// Time zone arithmetic is slow, so results are cached by quarter of an hour. That is safe because every zone's
// offset is a multiple of 15 minutes, so all instants of one quarter fall on the same day.
const knownDays = new Map<string, Day>();

export function dayOf(instant: Date, zone: string): Day {
  const quarter = `${Math.floor((4 * instant.getTime()) / HOUR_MS)} ${zone}`;
  if (knownDays.size > 1_000) knownDays.clear();
  const day = knownDays.get(quarter) ?? DateTime.fromJSDate(instant, { zone }).toISODate() ?? '';
  knownDays.set(quarter, day);
  return day;
}

const MONTH_NAMES = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** Writes a day for a person, as in "14 Nov 2026". `Intl` is not used, because its month names vary by version. */
export const formatDay = (day: Day): string =>
  `${Number(day.slice(8, 10))} ${MONTH_NAMES[Number(day.slice(5, 7)) - 1] ?? ''} ${day.slice(0, 4)}`;

/** Writes an instant for a person, as in "14 Nov 2026, 09:30". */
export const formatInstant = (instant: Date, zone: string): string =>
  `${formatDay(dayOf(instant, zone))}, ${DateTime.fromJSDate(instant, { zone }).toFormat('HH:mm', { locale: 'en-US' })}`;

export const startOfDay = (day: Day, zone: string): Date => DateTime.fromISO(day, { zone }).toJSDate();

/** Gives the first instant of the next day. */
export const endOfDay = (day: Day, zone: string): Date => startOfDay(addDays(day, 1), zone);

export const addDays = (day: Day, days: number): Day =>
  new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);

export const addYears = (day: Day, years: number): Day =>
  DateTime.fromISO(day, { zone: 'utc' }).plus({ years }).toFormat('yyyy-MM-dd');

export const daysBetween = (from: Day, to: Day): number => (Date.parse(to) - Date.parse(from)) / DAY_MS;

export const monthOf = (day: Day): Month => day.slice(0, 7);

export function daysOf(month: Month): Day[] {
  const days: Day[] = [];
  for (let day = `${month}-01`; monthOf(day) === month; day = addDays(day, 1)) days.push(day);
  return days;
}

export const nextMonth = (month: Month): Month => monthOf(addDays(`${month}-01`, 31));

/** A range includes both its ends, and is open where it lacks one. */
export const isDayIn = (day: Day, { from = day, to = day }: DayRange): boolean => from <= day && day <= to;

export function assertDayRange({ from, to }: DayRange): void {
  if (from !== undefined && to !== undefined && to < from)
    refuse(invalid('to', 'must not be before the first day'));
}

export function spanOf({ from, to }: DayRange, zone: string): Span {
  return {
    since: from === undefined ? undefined : startOfDay(from, zone),
    before: to === undefined ? undefined : endOfDay(to, zone),
  };
}

/** Gives `2026-27`, or plain `2026` if the financial year starts in January. */
export function financialYearOf(dayOrMonth: Day, startMonth: number): string {
  const year = Number(dayOrMonth.slice(0, 4)) - (Number(dayOrMonth.slice(5, 7)) < startMonth ? 1 : 0);
  return startMonth === 1 ? String(year) : `${year}-${String(year + 1).slice(2)}`;
}

/** Gives the first and the last day of the financial year that holds this day. */
export function financialYearAround(day: Day, startMonth: number): Required<DayRange> {
  const from = `${financialYearOf(day, startMonth).slice(0, 4)}-${String(startMonth).padStart(2, '0')}-01`;
  return { from, to: addDays(addYears(from, 1), -1) };
}
