import Joi from 'joi';
import { isDay, type Day } from '../domain/calendar/days.ts';
import { fromJoi, InvalidValue, refined, type Shape } from '../platform/shapes/shape.ts';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

const TIME = /[T ,]+\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([ap]m|z|[+-]\d\d:?\d\d)?$/i;

/** Takes a month's number, or at least three letters of its name. */
const monthNumber = (part: string): number =>
  /^\d+$/.test(part)
    ? Number(part)
    : MONTHS.findIndex((name) => part.length >= 3 && name.startsWith(part)) + 1;

/**
 * Reads a day as people write it, such as 2026-04-03, 3/4/26, 03-Apr-2026 or April 3rd, 2026. A time after it
 * is dropped. Where figures alone do not say, the day comes first. Gives null for anything else.
 */
export function dayFromWritten(written: string): Day | null {
  const parts = written
    .toLowerCase()
    .replace(TIME, '')
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/(?<=\d)(st|nd|rd|th)\b/, '')
    .split(/[\s,./-]+/);
  const [first = '', second = '', third = ''] = parts;
  const [year, month, day] = /^\d{4}$/.test(first)
    ? [first, second, third]
    : /^\d/.test(first)
      ? [third, second, first]
      : [third, first, second];
  const text = [
    year.length === 2 ? `20${year}` : year,
    String(monthNumber(month)).padStart(2, '0'),
    day.padStart(2, '0'),
  ].join('-');
  return parts.length === 3 && isDay(text) ? text : null;
}

export const writtenDay: Shape<Day> = refined(
  fromJoi<string>(Joi.string()),
  (written) =>
    dayFromWritten(written) ??
    new InvalidValue('must be a date with the day before the month, such as 31/03/2027'),
);
