import { SetupError } from '../../platform/setup-error.ts';
import { dateOfSerial } from '../sheets/number-cell.ts';
import type { Cell } from '../sheets/sheet.ts';
import { refusedCell, type ReadCell } from './columns.ts';
import type { Table } from './table.ts';
import { dateFromWritten, type DateOrder } from './written-date.ts';

/** Finds out whether a table's dates have the day or the month first. It must see them all before any is read. */
export class DateOrderFinder {
  private readonly proofs = new Map<DateOrder, string>();
  private isInDoubt = false;

  see(cell: Cell | undefined, row: number): void {
    if (!cell || cell.date !== undefined) return;
    const [dayFirst, monthFirst] = [dateFromWritten(cell.text, 'dmy'), dateFromWritten(cell.text, 'mdy')];
    if (dayFirst === monthFirst) return;
    const proven = dayFirst === null ? 'mdy' : monthFirst === null ? 'dmy' : null;
    if (proven === null) this.isInDoubt = true;
    else if (!this.proofs.has(proven)) this.proofs.set(proven, `"${cell.text}" in row ${row}`);
  }

  decide({ warnings, hint }: Table): DateOrder {
    const [dayFirst, monthFirst] = [this.proofs.get('dmy'), this.proofs.get('mdy')];
    if (dayFirst && monthFirst)
      throw new SetupError(
        `The dates are in two orders: ${dayFirst} has the day first, and ${monthFirst} the month. Correct them, or say which order is meant.${hint('--dates dmy or --dates mdy')}`,
      );
    if (monthFirst) warnings.add(`The dates were read with the month first, as ${monthFirst} shows.`);
    else if (!dayFirst && this.isInDoubt)
      warnings.add(
        `No date shows whether the day or the month comes first, so they were read day first. If that is wrong, say so.${hint('--dates mdy')}`,
      );
    return monthFirst ? 'mdy' : 'dmy';
  }
}

/** Gives an ISO 8601 date, with its time and zone where the cell has them. */
export const asDate =
  (order: DateOrder): ReadCell<string> =>
  ({ text, date }, { header, warn }) => {
    // A date that has lost its format shows as a spreadsheet's count of days. These are the years 1982 to 2064.
    const isSerial = date === undefined && /^[345]\d{4}(\.\d+)?$/.test(text);
    if (isSerial) warn(`"${header}" is a number, which was read as a spreadsheet's date.`);
    const written = date ?? (isSerial ? dateOfSerial(Number(text)) : text);
    return (
      dateFromWritten(written, order)?.replace(/T00:00:00$/, '') ??
      refusedCell(
        text,
        `must be a date from 1970 on, such as ${order === 'dmy' ? '31/03/2027' : '03/31/2027'}`,
      )
    );
  };

/** Reads a table once, only to decide the order of the dates in these fields. */
export async function dateOrderOf(table: Table, fields: string[]): Promise<DateOrder> {
  const finder = new DateOrderFinder();
  for await (const { row, cells } of table.rows()) for (const field of fields) finder.see(cells[field], row);
  return finder.decide(table);
}
