import { format, isDateFormat } from 'numfmt';
import { DAY_MS } from '../../domain/calendar/days.ts';
import type { Cell } from './sheet.ts';

/** Spreadsheets count days from the end of 1899, or from 1904. */
const SERIAL_OF_1970 = 25_569;
const DAYS_TO_1904 = 1_462;

export const dateOfSerial = (serial: number): string =>
  new Date(Math.round(((serial - SERIAL_OF_1970) * DAY_MS) / 1000) * 1000).toISOString().slice(0, 19);

const LAST_SERIAL = 2_958_465;

/** Shows a number as its format does. Without a format it keeps all its digits, however narrow its column. */
export function numberCell(number: number, pattern: string | undefined, countsFrom1904: boolean): Cell {
  if (!Number.isFinite(number)) return { text: String(number), fault: 'is not a number' };
  const digits = String(Number(number.toPrecision(15)));
  if (pattern === undefined || /^(general|@|)$|E\+0/i.test(pattern)) return { text: digits, number };
  try {
    if (!isDateFormat(pattern)) return { text: format(pattern, number).trim(), number, isRounded: true };
    const serial = number + (countsFrom1904 ? DAYS_TO_1904 : 0);
    return serial >= 0 && serial <= LAST_SERIAL
      ? { text: format(pattern, serial).trim(), date: dateOfSerial(serial) }
      : { text: digits, number };
  } catch {
    // A format that cannot be read leaves the plain number.
    return { text: digits, number };
  }
}
