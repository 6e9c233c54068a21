import { DateTime } from 'luxon';
import { WEEKDAYS, type Weekday } from '../../../models/vocabulary.ts';
import { invalid, type Refusal } from '../refusal.ts';
import { DAY_MS, type Day } from './days.ts';

export interface WorkingHours {
  workingDays: Weekday[];
  /** These are wall-clock times such as `09:00`. An end of `24:00` means midnight. */
  start: string;
  end: string;
  holidays: { date: Day; name: string | null }[];
}

export interface Calendar extends WorkingHours {
  timeZone: string;
}

export const DEFAULT_WORKING_HOURS: WorkingHours = {
  workingDays: WEEKDAYS.slice(0, 5),
  start: '09:00',
  end: '18:00',
  holidays: [],
};

const minutesOf = (time: string): number => Number(time.slice(0, 2)) * 60 + Number(time.slice(3));

/** Every week must hold some working time, or no deadline could ever be reached. */
export function checkWorkingHours({ workingDays, start, end }: WorkingHours): Refusal | null {
  if (workingDays.length === 0) return invalid('workingDays', 'needs at least one working day');
  if (minutesOf(end) - minutesOf(start) < 60) {
    return invalid('end', 'must be at least an hour after the start; write midnight as 24:00');
  }
  return null;
}

type Shift = { opens: number; closes: number } | null;

// Zone arithmetic is slow, and every command asks about the same few days.
const knownShifts = new WeakMap<Calendar, Map<number, Shift>>();

function shiftOn(calendar: Calendar, dayNumber: number): Shift {
  const shifts = knownShifts.get(calendar) ?? new Map<number, Shift>();
  knownShifts.set(calendar, shifts);
  let shift = shifts.get(dayNumber);
  if (shift === undefined) {
    const midnight = new Date(dayNumber * DAY_MS);
    const day = midnight.toISOString().slice(0, 10);
    const weekday = WEEKDAYS[(midnight.getUTCDay() + 6) % 7];
    const works =
      calendar.workingDays.some((name) => name === weekday) &&
      !calendar.holidays.some(({ date }) => date === day);
    const at = (time: string): number =>
      DateTime.fromISO(`${day}T${time}`, { zone: calendar.timeZone }).toMillis();
    shift = works ? { opens: at(calendar.start), closes: at(calendar.end) } : null;
    shifts.set(dayNumber, shift);
  }
  return shift;
}

// This counts UTC days. The local day can be one earlier or later, so the loops below look a day further.
const dayNumberOf = (instant: Date): number => Math.floor(instant.getTime() / DAY_MS);

export function workingMsBetween(calendar: Calendar, from: Date, to: Date): number {
  let total = 0;
  for (let day = dayNumberOf(from) - 1; day <= dayNumberOf(to) + 1; day++) {
    const shift = shiftOn(calendar, day);
    if (shift)
      total += Math.max(0, Math.min(shift.closes, to.getTime()) - Math.max(shift.opens, from.getTime()));
  }
  return total;
}

/** The first instant at which `ms` of working time have passed since `from`. */
export function afterWorkingMs(calendar: Calendar, from: Date, ms: number): Date {
  if (ms <= 0) return from;
  let left = ms;
  for (let day = dayNumberOf(from) - 1; ; day++) {
    const shift = shiftOn(calendar, day);
    if (!shift) continue;
    const begins = Math.max(shift.opens, from.getTime());
    if (begins + left <= shift.closes) return new Date(begins + left);
    left -= Math.max(0, shift.closes - begins);
  }
}
