// A dealer seldom types a number into the portal just as it is printed: INV/2026-27/0042 is filed as inv-42.
import { memoize } from '../lists.ts';
import { gstYearOf, type NumberAndDate } from './gst-return.ts';

/** Gives the ways in which a number can hold this financial year, the surest first. */
const yearPatterns = memoize((financialYear): RegExp[] => {
  const start = Number(financialYear.slice(2, 4));
  const [before, first, second] = [start - 1, start, start + 1];
  const range = (from: number, to: number): string => `(20)?${from}[^A-Z\\d]?(20)?${to}`;
  return [
    // Some dealers go on with last year's series for a while.
    `(${range(first, second)}|${range(before, first)})(?!\\d)`,
    `20(${before}|${first}|${second})(?!\\d)`,
    `(${first}|${second})(?!\\d)`,
    // These run on into the serial number, as in 26270042.
    range(first, second),
    `20(${first}|${second})`,
  ].map((year) => new RegExp(`(FY[^A-Z\\d]?)?(?<!\\d)${year}`));
});

/** What looks like a year is the serial number if no other is left, as in INV/26. */
const withoutYear = (number: string, financialYear: string): string =>
  yearPatterns(financialYear)
    .map((year) => number.replace(year, '/'))
    .find((rest) => rest !== number && /[1-9]/.test(rest)) ?? number;

const withoutZeros = (number: string): string => number.replace(/(?<!\d)0+(?=\d)/g, '');
const withoutSeparators = (number: string): string => number.replace(/[^\p{L}\p{N}]/gu, '');

/**
 * Two numbers have a spelling in common if they differ only by letter case, separators, leading zeros or a year.
 * The spellings that keep the year come first.
 */
export function spellingsOfNumber({ invoiceNumber, invoiceDate }: NumberAndDate): string[] {
  const number = invoiceNumber.toUpperCase();
  // The zero in 7/01 may be padding, as in 7/1, or a digit, as in 701. Both spellings are kept.
  return [number, withoutYear(number, gstYearOf(invoiceDate))].flatMap((each) => [
    withoutSeparators(withoutZeros(each)),
    withoutZeros(withoutSeparators(each)),
  ]);
}
