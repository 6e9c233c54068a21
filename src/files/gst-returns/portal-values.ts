// How the portal writes values, in both of its formats. Each function gives null for any other text.
import { isDay, type Day, type Month } from '../../domain/calendar/days.ts';
import { memoize } from '../../domain/lists.ts';
import { dateFromWritten } from '../tables/written-date.ts';

/** The portal has checked each GSTIN, and those of some suppliers, such as foreign ones, have another form. */
export const gstinIn = (text: string): string | null =>
  /^\d\d[A-Z\d]{13}$/i.test(text) ? text.toUpperCase() : null;

export const dayIn = memoize((text): Day | null => dateFromWritten(text, 'dmy')?.slice(0, 10) ?? null);

/** Reads 032027. */
export function periodIn(text: string): Month | null {
  const [, month = '', year = ''] = /^(\d\d?)(\d{4})$/.exec(text) ?? [];
  const period = `${year}-${month.padStart(2, '0')}`;
  return isDay(`${period}-01`) ? period : null;
}
