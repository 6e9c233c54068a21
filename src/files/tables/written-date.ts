import { isDay } from '../../domain/calendar/days.ts';

export type DateOrder = 'dmy' | 'mdy';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,\s]+/;
const TIME =
  /(?:t|[ ,]+(?:at )?)(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?\s*(z|utc|gmt|ist|[+-]\d\d:?\d\d)?$/;
const ZONES: Partial<Record<string, string>> = { z: 'Z', utc: 'Z', gmt: 'Z', ist: '+05:30' };

/** Takes a month's number, or at least three letters of its name. */
const monthNumber = (part: string): number =>
  /^\d+$/.test(part)
    ? Number(part)
    : MONTHS.findIndex((name) => part.length >= 3 && name.startsWith(part)) + 1;

const twoDigits = (figure: number | string): string => String(figure).padStart(2, '0');

function timeOf([, hour, minute = '', second = '00', half, zone = '']: RegExpExecArray): string | null {
  const hours = half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour);
  return hours < 24 && Number(minute) < 60 && Number(second) < 60
    ? `T${twoDigits(hours)}:${minute}:${second}${ZONES[zone] ?? zone}`
    : null;
}

/**
 * Reads a date as people write it, such as 2026-04-03, 3/4/26, 03-Apr-2026 or April 3rd, 2026 4:05 pm. `order`
 * counts only where the month is a figure and the year comes last. Gives ISO 8601, or null for anything else.
 */
export function dateFromWritten(written: string, order: DateOrder): string | null {
  const text = written.toLowerCase().trim().replace(/^'/, '').replace(WEEKDAY, '');
  const clock = TIME.exec(text);
  const parts = text
    .replace(TIME, '')
    .replace(/^(\d{4})(\d\d)(\d\d)$|^(\d\d?)([a-z]{3})(\d+)$/, '$1$4-$2$5-$3$6')
    .replace(/(?<=\d)(st|nd|rd|th)\b( of)?/, '')
    .split(/[\s,./'-]+/)
    .filter(Boolean);
  const [first = '', second = '', third = ''] = parts;
  const isMonthFirst = !/^\d/.test(first) || (order === 'mdy' && /^\d/.test(second));
  const [year, month, day] = /^\d{4}$/.test(first)
    ? [first, second, third]
    : isMonthFirst
      ? [third, first, second]
      : [third, second, first];
  const date = [year.length === 2 ? `20${year}` : year, twoDigits(monthNumber(month)), twoDigits(day)].join(
    '-',
  );
  const time = clock ? timeOf(clock) : '';
  return parts.length === 3 && isDay(date) && time !== null ? date + time : null;
}
