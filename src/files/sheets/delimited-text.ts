import { pipeline, Readable } from 'node:stream';
import { parse } from 'csv-parse';
import { messageOf } from '../../domain/refusal.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { cellsOf, textCell, type Cell, type SheetRow } from './sheet.ts';

export const DELIMITERS = [',', ';', '\t', '|'];

/** The parser keeps the quotes of a field that goes on after them, as in `"Shree" Autos`, even if only spaces follow. */
const delimitedCell = (field: string): Cell | null => textCell(field.replace(/^"(.*)"\s+$/s, '$1'));

/** With `isTolerant`, rows that cannot be parsed are skipped. That is for trying out delimiters that may be wrong. */
export async function* delimitedRows(
  text: AsyncIterable<string> | string[],
  delimiter: string,
  isTolerant = false,
): AsyncGenerator<SheetRow> {
  // Trimming lets a quote follow a space. It would remove tabs too, so it is off where they are the delimiter.
  const options = {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== '\t',
  };
  const parser = parse({ ...options, skip_records_with_error: isTolerant, max_record_size: 5_000_000 });
  // The callback ignores errors. A real one also makes the loop below throw, and any other only means that the
  // caller stopped reading early.
  pipeline(Readable.from(text, { highWaterMark: 1 }), parser, () => undefined);
  let row = 0;
  try {
    for await (const values of parser as AsyncIterable<string[]>)
      yield { row: ++row, cells: cellsOf(values, delimitedCell), width: values.length };
  } catch (error) {
    throw error instanceof SetupError
      ? error
      : new SetupError(`The file cannot be read as CSV: ${messageOf(error)}.`);
  }
}
