import { Readable } from 'node:stream';
import { stringify, type Options } from 'csv-stringify/sync';
import type { Day } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { toRupees, type Paise } from '../../domain/money.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import { inPieces } from '../../platform/pieces.ts';
import { fileFromHelper } from '../helper/ask-helper.ts';
import type { Cell } from './cells.ts';

export const CSV_TYPE = 'text/csv; charset=utf-8';
export const XLSX_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

export interface Table<Row> {
  columns: Record<string, (row: Row) => Cell>;
  pages: AsyncIterable<Row[]> | Iterable<Row[]>;
}

// Text that a spreadsheet would run as a formula gets an apostrophe. A negative number must not, or it would
// become text.
const figure = (value: string): { value: string; escape_formulas: false } => ({
  value,
  escape_formulas: false,
});

const CSV: Options = {
  escape_formulas: true,
  record_delimiter: '\r\n',
  quoted_match: /[\r\n;\t]/,
  cast: {
    number: (value) => figure(String(value)),
    boolean: String,
    object: ({ day, paise }) => figure((day as Day | undefined) ?? toRupees(paise as Paise).toFixed(2)),
  },
};

/** Streams CSV, a few rows at a time. The byte-order mark makes Excel read it as UTF-8. */
export function csvOf<Row>({ columns, pages }: Table<Row>): Readable {
  const cellsOf = Object.values(columns);
  async function* lines(): AsyncGenerator<string> {
    yield stringify([Object.keys(columns)], { ...CSV, bom: true });
    for await (const rows of inPieces(pages))
      yield stringify(
        rows.map((row) => cellsOf.map((cellOf) => cellOf(row))),
        CSV,
      );
  }
  return Readable.from(lines(), { objectMode: false });
}

/** The file is built in memory, which is why its rows are limited. */
export async function xlsxOf<Row>({ columns, pages }: Table<Row>): Promise<Buffer> {
  const cellsOf = Object.values(columns);
  const pieces: string[] = [];
  let count = 0;
  for await (const rows of inPieces(pages)) {
    pieces.push(JSON.stringify(rows.map((row) => cellsOf.map((cellOf) => cellOf(row)))));
    if ((count += rows.length) > LIMITS.xlsxRows)
      refuse(
        invalid(
          'format',
          `xlsx holds at most ${LIMITS.xlsxRows} rows; narrow the filter or use csv`,
          'TOO_MANY_ROWS',
        ),
      );
  }
  return fileFromHelper('writeWorkbook', { header: Object.keys(columns), pieces });
}
