import { LIMITS } from '../../domain/limits.ts';
import type { RowProblem } from '../../domain/people/roster.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { SetupError } from '../../platform/setup-error.ts';
import type { Source } from '../input/source.ts';
import { openSheets } from '../sheets/open-sheets.ts';
import type { Cell, Sheet, SheetRow } from '../sheets/sheet.ts';
import { chooseSheet } from './choose-sheet.ts';
import { columnUseOf, findHeader, type HeaderRow } from './header-row.ts';
import { headerMatcher, type Headings } from './headers.ts';
import { ColumnsInDoubt, flagHintFor, type ColumnUse, type FlagHint } from './table-error.ts';
import { measureProblem, unitOf } from './units.ts';
import { doubtsAbout } from './unused-columns.ts';
import { Warnings } from './warnings.ts';
import { fieldInWords, lettersOf, quoted } from './words.ts';
import type { DateOrder } from './written-date.ts';

export interface TableOptions {
  sheet?: string;
  /** Each is `Their Header=field`, or `Their Header=ignore`. */
  map?: string[];
  /** Says whether the day or the month comes first, where the file does not show it. */
  dates?: DateOrder;
  /** True if the user is at a command line, so that messages may name its flags. */
  isCommand?: boolean;
}

export interface TableRow {
  row: number;
  cells: Partial<Record<string, Cell>>;
  /** What is wrong with the row apart from its fields, such as another currency beside its amount. */
  faults: Omit<RowProblem, 'row'>[];
  /** True if any of its cells says "Total" or the like, also in a column that is not used. */
  saysTotal: boolean;
}

export interface Table {
  columns: ColumnUse;
  /** The header of each field that has a column. */
  headers: Partial<Record<string, string>>;
  /** The size in rupees of the unit that each column of amounts is in. */
  units: Partial<Record<string, number>>;
  hint: FlagHint;
  warnings: Warnings;
  rows: () => AsyncGenerator<TableRow>;
}

const DITTO = /^(-+ ?do ?-+|do|ditto|["”“〃]|''|,,|same as above|as above)\.?$/i;

/** Reports draw a line under their header with these. */
const RULE = /^[-–—=_]+$/;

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
          `The choice of column "${entry}" must be "Their Header=field", with one of ${known.join(', ')}.`,
        );
      return [lettersOf(header), field];
    }),
  );
}

const OVERFLOW = {
  column: '*',
  message: 'has more cells than the header; put quotes around a value that holds the delimiter',
};

/** `besideAmounts` are the columns that could name a row's currency or unit. `units` are those that amounts are read in. */
export async function* rowsBelow(
  sheet: Sheet,
  header: HeaderRow,
  besideAmounts: number[],
  units: number[],
  warnings: Warnings,
): AsyncGenerator<TableRow> {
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
    const faults = besideAmounts.flatMap((position) => {
      const column = header.texts.get(position) ?? '';
      const message = measureProblem(column, cells.get(position)?.text ?? '', units);
      return message === null ? [] : { column, message };
    });
    if (!overflows && faults.length === 0 && used.every(([field]) => RULE.test(picked[field]?.text ?? '-'))) {
      warnings.add('This has nothing in the columns that are used, and was passed over.', row);
      continue;
    }
    if (isHidden) warnings.add('This is hidden or filtered out in the sheet, and was read.', row);
    yield { row, cells: picked, faults: overflows ? [OVERFLOW] : faults, saysTotal };
  }
}

function assertChoicesFit(map: string[], header: HeaderRow): void {
  const { texts } = header;
  const absent = map.find(
    (entry) =>
      ![...texts.values()].some((text) => lettersOf(text) === lettersOf(entry.replace(/=[^=]*$/, ''))),
  );
  if (absent)
    throw new ColumnsInDoubt(
      `The choice of column "${absent}" names no header. The headers are ${quoted([...texts.values()])}.`,
      columnUseOf(header),
    );
}

const SHOWN_OBJECTIONS = 10;

/** A reason why a table cannot be read as it stands. */
interface Objection {
  message: string;
  /** True if its user need only say that the columns were understood. */
  mayConfirm: boolean;
}

function tieObjections({ tie }: HeaderRow, { fields }: Headings, hint: FlagHint): Objection[] {
  if (!tie) return [];
  const canBeToldApart = new Set(tie.headers.map(lettersOf)).size > 1;
  const advice = canBeToldApart ? 'Say which is meant.' : 'Rename one of them.';
  const message = `The columns ${quoted(tie.headers)} are both headed as ${fieldInWords(tie.field)}. ${advice}${hint(`--map "${tie.headers[0] ?? ''}=${tie.field}"`)}`;
  return [{ message, mayConfirm: canBeToldApart && fields[tie.field]?.holds !== 'status' }];
}

/** Confirming sets aside every unused column. That must not hide one which gives a row another currency or unit. */
async function mayConfirm({ used, ignored }: ColumnUse, rows: AsyncIterable<TableRow>): Promise<boolean> {
  const usedLetters = Object.keys(used).map(lettersOf);
  if (ignored.some((text) => usedLetters.includes(lettersOf(text)))) return false;
  for await (const { faults } of rows) if (faults.some((fault) => fault !== OVERFLOW)) return false;
  return true;
}

/** Finds the sheet and the header row that have the required fields. It throws a `SetupError` that says why not. */
export async function openTable(
  source: Source,
  headings: Headings,
  { sheet: wanted, map = [], isCommand }: TableOptions = {},
): Promise<Table> {
  const warnings = new Warnings();
  const hint = flagHintFor(isCommand);
  const chosen = chosenFields(map, headings);
  const match = headerMatcher(headings, chosen);
  const sheets = await openSheets(source, async (rows) => {
    const header = await findHeader(rows, match);
    return header ? header.columns.size - 100 * header.missing.length + header.texts.size / 1000 : -Infinity;
  });
  const [sheet, header] = await chooseSheet(sheets, wanted, match, { warnings, hint });
  assertChoicesFit(map, header);

  const { columns, texts, title } = header;
  const headers = Object.fromEntries([...columns].map(([field, column]) => [field, texts.get(column) ?? '']));
  const units: Table['units'] = {};
  const objections = tieObjections(header, headings, hint);
  for (const [field, text] of Object.entries(headers).filter(
    ([field]) => headings.fields[field]?.holds === 'money',
  )) {
    const unit = unitOf(text, title, chosen.has(lettersOf(text)));
    if (typeof unit !== 'number')
      objections.push({
        message: `The column "${text}" ${unit.problem}.`,
        mayConfirm: typeof unitOf(text, title, true) === 'number',
      });
    else {
      units[field] = unit;
      if (unitOf(text, title, false) !== unit)
        warnings.add(
          `The column "${text}" seems to name a unit that is not understood. Check how its amounts were read.`,
        );
    }
  }
  const used = [...columns.values()];
  const unused = [...texts]
    .filter(([column, text]) => !used.includes(column) && !chosen.has(lettersOf(text)))
    .map(([column]) => column);
  const untied = unused.filter((column) => !header.tie?.headers.includes(texts.get(column) ?? ''));
  for (const doubt of await doubtsAbout(sheet, header, untied, {
    headings,
    headers,
    chosenFields: [...chosen.values()],
  })) {
    const message = doubt.message + hint(`--map "${doubt.choice}"`);
    if (doubt.refuses) objections.push({ message, mayConfirm: !doubt.isAboutRows });
    else warnings.add(message);
  }

  const besideAmounts = Object.keys(units).length > 0 ? unused : [];
  const rows = (): AsyncGenerator<TableRow> =>
    rowsBelow(sheet, header, besideAmounts, Object.values(units) as number[], warnings);
  const use = columnUseOf(header);
  if (objections.length === 0) return { columns: use, headers, units, hint, warnings, rows };
  const shown = objections.slice(0, SHOWN_OBJECTIONS);
  const isConfirmable =
    shown.length === objections.length &&
    shown.every((each) => each.mayConfirm) &&
    (await mayConfirm(use, rows()));
  throw new ColumnsInDoubt(shown.map(({ message }) => message).join(' '), {
    ...use,
    ...(isConfirmable && { mayConfirm: true }),
  });
}
