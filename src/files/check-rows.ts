import type { Numbered, RowProblem } from '../domain/people/roster.ts';
import { normalizeSpaces } from '../domain/text.ts';
import { InvalidValue, validate, type Shape } from '../platform/shapes/shape.ts';
import { UNREADABLE, UNREADABLE_ADVICE } from './decode.ts';
import type { Heading, RawRow } from './read-table.ts';

export interface Column extends Heading {
  shape: Shape<string | number>;
  isUnique?: true;
  /** A problem does not quote such a cell, because problems end up in logs. */
  isSecret?: true;
  takesDates?: true;
}

export interface CheckedRows<Row> {
  /** The rows that have no problem. */
  rows: Numbered<Row>[];
  problems: RowProblem[];
  rowCount: number;
}

export const column = (shape: Shape<string | number>, spellings: string): Column => ({
  shape,
  spellings: spellings.split(' '),
});
export const keyColumn = (shape: Shape<string | number>, spellings: string): Column => ({
  ...column(shape, spellings),
  isRequired: true,
  isUnique: true,
});

/** Removes what spreadsheets put around a value: ="007", a leading apostrophe before digits, or mailto:. */
const unwrapped = (cell: string): string =>
  normalizeSpaces(cell.replace(/[\u200b\u200e\u200f\ufeff]/g, ''))
    .replace(/^="(.*)"$/, '$1')
    .replace(/^'(?=[\d+])|^mailto:/i, '');

function valueOf(
  cell: unknown,
  { shape, isRequired, isSecret, takesDates }: Column,
): string | number | undefined | InvalidValue {
  if (takesDates && cell instanceof Date) return cell.toISOString().slice(0, 10);
  if (cell !== null && cell !== undefined && typeof cell !== 'string' && typeof cell !== 'number')
    return new InvalidValue('must be text, not a date, a list or true or false');
  const given = unwrapped(String(cell ?? ''));
  if (given === '') return isRequired ? new InvalidValue('is empty') : undefined;
  if (/^\d(\.\d+)?E\+\d+$/i.test(given) || (typeof cell === 'number' && cell >= 1e15))
    return new InvalidValue(
      `${isSecret ? 'the number' : given} has lost digits to a spreadsheet; format the column as text and enter it again`,
    );
  if (/^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!)$/.test(given))
    return new InvalidValue(`${given} is a spreadsheet error`);
  if (given.includes(UNREADABLE)) return new InvalidValue(UNREADABLE_ADVICE);
  const { value, errors } = validate(shape, given);
  if (!errors) return value;
  const problems = errors.map(({ message }) => message).join('; ');
  return new InvalidValue(isSecret ? problems : `${JSON.stringify(given.slice(0, 60))} ${problems}`);
}

export function checkRows<Row>(raw: RawRow[], columns: Record<keyof Row, Column>): CheckedRows<Row> {
  const file: CheckedRows<Row> = { rows: [], problems: [], rowCount: raw.length };
  const firstRows = new Map<string, number>();
  for (const { row, cells, overflows } of raw) {
    const problemsBefore = file.problems.length;
    const values: Record<string, string | number> = {};
    if (overflows)
      file.problems.push({
        row,
        column: '*',
        message: 'has more cells than the header; put quotes around a value that holds the delimiter',
      });
    for (const [field, rules] of Object.entries<Column>(columns)) {
      const value = valueOf(cells[field], rules);
      if (value instanceof InvalidValue) file.problems.push({ row, column: field, message: value.message });
      if (value === undefined || value instanceof InvalidValue) continue;
      values[field] = value;
      const firstRow = rules.isUnique && firstRows.get(`${field} ${value}`);
      if (firstRow)
        file.problems.push({ row, column: field, message: `${value} is a duplicate of row ${firstRow}` });
      else if (rules.isUnique) firstRows.set(`${field} ${value}`, row);
    }
    if (file.problems.length === problemsBefore) file.rows.push({ row, values: values as Row });
  }
  return file;
}
