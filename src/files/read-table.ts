import { parse } from 'csv-parse/sync';
import { messageOf } from '../domain/refusal.ts';
import { SetupError } from '../platform/setup-error.ts';
import { decodeText } from './decode.ts';
import { readSheets } from './read-xlsx.ts';

export interface Heading {
  /** The column's known spellings, best first, in lower case and without spaces or punctuation. */
  spellings: string[];
  isRequired?: true;
}

export type Headings = Record<string, Heading>;

export interface RawRow {
  /** The row's number as a spreadsheet shows it. In JSON it is the entry's place in the list. */
  row: number;
  cells: Record<string, unknown>;
  /** True if the row has more cells than the header, so that some may sit in the wrong column. */
  overflows?: boolean;
}

const HEADER_SEARCH_ROWS = 50;
const DELIMITERS = [',', ';', '\t', '|'];

const lettersOf = (cell: unknown): string =>
  typeof cell === 'string'
    ? cell
        .normalize('NFKC')
        .toLowerCase()
        .replace(/\(.*?\)|[^\p{L}\d]/gu, '')
    : '';

/** Finds each field's column by its best spelling. Other columns are left alone. */
function columnsIn(header: unknown[], headings: Headings): Map<string, number[]> {
  const names = header.map(lettersOf);
  return new Map(
    Object.entries(headings).flatMap(([field, { spellings }]) => {
      const best = spellings.find((spelling) => names.includes(spelling));
      return best === undefined
        ? []
        : [[field, names.flatMap((name, column) => (name === best ? [column] : []))] as const];
    }),
  );
}

const missingFrom = (header: unknown[], headings: Headings): string[] => {
  const columns = columnsIn(header, headings);
  return Object.keys(headings).filter((field) => headings[field]?.isRequired && !columns.has(field));
};

function cellPicker(header: unknown[], headings: Headings): (cells: unknown[]) => RawRow['cells'] {
  const columns = [...columnsIn(header, headings)];
  const [twice] = columns.find(([, places]) => places.length > 1) ?? [];
  if (twice) throw new SetupError(`Two columns are both headed as ${twice}. Remove or rename one.`);
  return (cells) => Object.fromEntries(columns.map(([field, [column = 0]]) => [field, cells[column]]));
}

const isBlank = (cell: unknown): boolean =>
  cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '');

const headerPosition = (grid: unknown[][], headings: Headings): number =>
  grid.slice(0, HEADER_SEARCH_ROWS).findIndex((row) => missingFrom(row, headings).length === 0);

function noHeader(grids: unknown[][][], headings: Headings): SetupError {
  const [missing = missingFrom([], headings)] = grids
    .flatMap((grid) => grid.slice(0, HEADER_SEARCH_ROWS).map((row) => missingFrom(row, headings)))
    .sort((one, other) => one.length - other.length);
  return new SetupError(
    `Found no header row with the column${missing.length > 1 ? 's' : ''} ${missing.join(', ')}.`,
  );
}

function rowsBelowHeader(grid: unknown[][], headings: Headings): RawRow[] {
  const position = headerPosition(grid, headings);
  const header = grid[position] ?? [];
  const pick = cellPicker(header, headings);
  const repeatsHeader = (cells: unknown[]): boolean => header.every((name, column) => name === cells[column]);
  return grid.flatMap((cells, index) =>
    index <= position || cells.every(isBlank) || repeatsHeader(cells)
      ? []
      : [{ row: index + 1, cells: pick(cells), overflows: !cells.slice(header.length).every(isBlank) }],
  );
}

function parseDelimited(text: string, delimiter: string, to?: number): string[][] {
  const options = {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    skip_records_with_error: to !== undefined,
    to,
  };
  // Trimming lets a quote follow a space. It would remove tabs too, so it is off where they are the
  // delimiter.
  return parse(text, { ...options, trim: delimiter !== '\t' });
}

/** Tries each delimiter until the header appears. A `sep=` line therefore needs no handling of its own. */
function readDelimited(text: string, headings: Headings): RawRow[] {
  const delimiters = [/^"?sep=(.)/i.exec(text)?.[1] ?? [], DELIMITERS].flat();
  try {
    const tops = delimiters.map((delimiter) =>
      parseDelimited(text.slice(0, 100_000), delimiter, HEADER_SEARCH_ROWS),
    );
    const delimiter = delimiters[tops.findIndex((top) => headerPosition(top, headings) >= 0)];
    if (delimiter === undefined) throw noHeader(tops, headings);
    return rowsBelowHeader(parseDelimited(text, delimiter), headings);
  } catch (error) {
    throw error instanceof SetupError
      ? error
      : new SetupError(`The file cannot be read as CSV: ${messageOf(error)}.`);
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return text
        .split(/[\r\n]+/)
        .filter((line) => line.trim() !== '')
        .map((line): unknown => JSON.parse(line));
    } catch {
      throw new SetupError(`The file is not valid JSON: ${messageOf(error)}.`);
    }
  }
}

/** Reads a list of objects, an object that holds one such list, or one object per line. */
function readJson(text: string, headings: Headings): RawRow[] {
  const parsed = parseJson(text) as object;
  const isEntry = missingFrom(Object.keys(parsed), headings).length === 0;
  const lists = (
    Array.isArray(parsed) ? [parsed] : isEntry ? [[parsed]] : Object.values(parsed).filter(Array.isArray)
  ) as unknown[][];
  if (lists.length !== 1)
    throw new SetupError('The JSON must be a list of objects, or an object that holds one such list.');
  return lists.flat().map((entry, index) => {
    const fields = typeof entry === 'object' && entry !== null ? entry : {};
    return { row: index + 1, cells: cellPicker(Object.keys(fields), headings)(Object.values(fields)) };
  });
}

/** Reads CSV, TSV, XLSX or JSON, told apart by content, as rows of the cells under the given headings. */
export async function readTable(bytes: Buffer, headings: Headings): Promise<RawRow[]> {
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04') {
    const sheets = await readSheets(bytes);
    const [sheet, another] = sheets.filter((grid) => headerPosition(grid, headings) >= 0);
    if (another)
      throw new SetupError(
        'Several sheets have these columns. Put the rows on one sheet, or save each sheet as a file.',
      );
    if (!sheet) throw noHeader(sheets, headings);
    return rowsBelowHeader(sheet, headings);
  }
  const text = decodeText(bytes)
    .replaceAll('\x1a', '')
    .replace(/^\ufeff+/, '');
  if (text.trim() === '') throw new SetupError('The file is empty.');
  return /^\s*(\{|\[\s*[{\]])/.test(text) ? readJson(text, headings) : readDelimited(text, headings);
}
