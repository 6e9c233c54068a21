import { LIMITS } from '../../domain/limits.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { SetupError } from '../../platform/setup-error.ts';
import type { Source } from '../input/source.ts';
import { openSheets } from '../sheets/open-sheets.ts';
import type { Cell, Sheet, SheetRow } from '../sheets/sheet.ts';
import { findHeader, type HeaderRow, type HeaderTexts } from './header-row.ts';
import { headerMatcher, lettersOf, likelyFields, type Headings, type Match } from './headers.ts';
import { Warnings } from './warnings.ts';

export interface TableOptions {
  sheet?: string;
  /** Each is `Their Header=field`, or `Their Header=ignore`. */
  map?: string[];
}

/** Says which field each header was read as, and which headers were left alone. */
export interface ColumnUse {
  used: Record<string, string>;
  ignored: string[];
}

export interface TableRow {
  row: number;
  cells: Partial<Record<string, Cell>>;
  /** True if the row has more cells than the header, so that some may sit in the wrong column. */
  overflows: boolean;
  /** True if any of its cells says "Total" or the like, also in a column that is not used. */
  saysTotal: boolean;
}

export interface Table {
  columns: ColumnUse;
  /** The header of each field that has a column. */
  headers: Partial<Record<string, string>>;
  /** What stands above the header. */
  title: string;
  warnings: Warnings;
  rows: () => AsyncGenerator<TableRow>;
}

const DITTO = /^(-+ ?do ?-+|do|ditto|["”“〃]|''|,,|same as above|as above)\.?$/i;

export const isTotalLabel = (text: string): boolean =>
  /^(((sub|grand|claim|net|g\.)[ -]?)?totals?( (amount|(for|of|incl|excl).*|\(.*\)))?|\S*\d\S* total|sum|कुल|योग|कुल योग)\s*:?$/i.test(
    text,
  );

function chosenFields(map: string[], { fields }: Headings): Map<string, string> {
  const known = [...Object.keys(fields), 'ignore'];
  return new Map(
    map.map((entry) => {
      const [, header = '', wanted = ''] = /^(.+)=([^=]*)$/.exec(entry) ?? [];
      const field = known.find((each) => lettersOf(each) === lettersOf(wanted));
      if (!field)
        throw new SetupError(
          `--map "${entry}" must be "Their Header=field", with one of ${known.join(', ')}.`,
        );
      return [lettersOf(header), field];
    }),
  );
}

const quoted = (texts: string[]): string =>
  texts
    .slice(0, 30)
    .map((text) => `"${text.slice(0, 60)}"`)
    .join(', ');

function noHeader(nearest: HeaderRow | undefined): SetupError {
  if (!nearest) return new SetupError('The file is empty.');
  const { missing, texts } = nearest;
  return new SetupError(
    `Found no header row with the column${missing.length > 1 ? 's' : ''} ${missing.join(', ')}. The nearest has ${quoted([...texts.values()])}. If one of those is meant, name it with --map "Their Header=${missing[0] ?? ''}".`,
  );
}

async function chooseSheet(
  sheets: Sheet[],
  wanted: string | undefined,
  match: (texts: HeaderTexts) => Match,
  warnings: Warnings,
): Promise<[Sheet, HeaderRow]> {
  const names = sheets.map(({ name }) => name);
  const candidates = sheets.filter(({ name, isHidden }) =>
    wanted === undefined ? !isHidden : name.trim().toLowerCase() === wanted.trim().toLowerCase(),
  );
  if (wanted !== undefined && candidates.length === 0)
    throw new SetupError(
      `No sheet is named "${wanted}". ${names[0] ? `The sheets are ${quoted(names)}.` : 'This is not a workbook.'}`,
    );
  const filled: [Sheet, HeaderRow][] = [];
  for (const sheet of candidates) {
    const header = await findHeader(sheet.rows(), match);
    if (header) filled.push([sheet, header]);
  }
  const fitting = filled.filter(([, { missing }]) => missing.length === 0);
  const [chosen, another] = fitting;
  if (another)
    throw new SetupError(
      `Several sheets have these columns: ${quoted(fitting.map(([{ name }]) => name))}. Choose one with --sheet.`,
    );
  if (!chosen)
    throw noHeader(
      filled.map(([, header]) => header).sort((one, other) => one.missing.length - other.missing.length)[0],
    );
  const passedOver = sheets.filter(
    (sheet) => sheet !== chosen[0] && (sheet.isHidden || filled.some(([other]) => other === sheet)),
  );
  if (wanted === undefined && passedOver.length > 0)
    warnings.add(
      `Only the sheet "${chosen[0].name}" was read, not ${quoted(passedOver.map(({ name }) => name))}.`,
    );
  return chosen;
}

async function* rowsBelow(sheet: Sheet, header: HeaderRow, warnings: Warnings): AsyncGenerator<TableRow> {
  const used = [...header.columns];
  const repeatsHeader = ({ cells }: SheetRow): boolean =>
    used.every(([, column]) => normalizeSpaces(cells.get(column)?.text ?? '') === header.texts.get(column));
  let count = 0;
  let above: TableRow['cells'] = {};
  for await (const sheetRow of sheet.rows()) {
    const { row, cells, isHidden } = sheetRow;
    if (row <= header.row || cells.size === 0 || repeatsHeader(sheetRow)) continue;
    if (++count > LIMITS.tableRows)
      throw new SetupError(`The file has more than ${LIMITS.tableRows} rows. Split it.`);
    const picked: TableRow['cells'] = {};
    for (const [field, column] of used) {
      const cell = cells.get(column);
      const isDitto = cell !== undefined && DITTO.test(cell.text) && above[field] !== undefined;
      if (isDitto) warnings.add('A ditto mark was read as the value above it.', row);
      picked[field] = isDitto ? above[field] : cell;
    }
    above = picked;
    let saysTotal = false;
    let overflows = false;
    for (const [column, { text }] of cells) {
      saysTotal ||= isTotalLabel(text);
      overflows ||= column >= (header.width ?? Infinity);
      if (!header.texts.has(column) && !header.texts.has(column - 1) && !overflows)
        warnings.add('A column without a header has values, which were ignored.');
    }
    if (!overflows && used.every(([field]) => picked[field] === undefined)) {
      warnings.add('This has nothing in the columns that are used, and was passed over.', row);
      continue;
    }
    if (isHidden) warnings.add('This is hidden or filtered out in the sheet, and was read.', row);
    yield { row, cells: picked, overflows, saysTotal };
  }
}

/** Finds the sheet and the header row that have the required fields. It throws a `SetupError` that says why not. */
export async function openTable(
  source: Source,
  headings: Headings,
  { sheet: wanted, map = [] }: TableOptions = {},
): Promise<Table> {
  const warnings = new Warnings();
  const chosen = chosenFields(map, headings);
  const match = headerMatcher(headings, chosen);
  const sheets = await openSheets(source, async (rows) => {
    const header = await findHeader(rows, match);
    return header ? header.columns.size - 100 * header.missing.length + header.texts.size / 1000 : -Infinity;
  });
  const [sheet, header] = await chooseSheet(sheets, wanted, match, warnings);
  const { columns, texts, tie } = header;
  const absent = map.find(
    (entry) =>
      ![...texts.values()].some((text) => lettersOf(text) === lettersOf(entry.replace(/=[^=]*$/, ''))),
  );
  if (absent)
    throw new SetupError(
      `--map "${absent}" names no header. The headers are ${quoted([...texts.values()])}.`,
    );
  if (tie) {
    const advice =
      new Set(tie.headers.map(lettersOf)).size > 1
        ? 'Which is meant? Say so with'
        : 'Rename one, and choose it with';
    throw new SetupError(
      `The columns ${quoted(tie.headers)} are both headed as ${tie.field}. ${advice} --map "${tie.headers[0] ?? ''}=${tie.field}".`,
    );
  }

  const headers = Object.fromEntries([...columns].map(([field, column]) => [field, texts.get(column) ?? '']));
  const fieldsByColumn = new Map([...columns].map(([field, column]) => [column, field]));
  const ignored = [...texts].filter(([column]) => !fieldsByColumn.has(column)).map(([, text]) => text);
  for (const text of ignored.filter((each) => !chosen.has(lettersOf(each))))
    for (const field of likelyFields(text, headings, columns))
      warnings.add(`The column "${text}" was ignored. If it is the ${field}, add --map "${text}=${field}".`);
  const used = Object.fromEntries(
    [...texts].flatMap(([column, text]) =>
      fieldsByColumn.has(column) ? [[text, fieldsByColumn.get(column) ?? '']] : [],
    ),
  );
  return {
    columns: { used, ignored },
    headers,
    title: header.title,
    warnings,
    rows: () => rowsBelow(sheet, header, warnings),
  };
}
