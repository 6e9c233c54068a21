// Finds a bank's results in a file by the headers or positions that its layout names.
import { statusKeyOf, type BankLayout, type ResultLayout } from '../../domain/banks/layout.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { cellsOf, textCell, type Sheet, type SheetRow } from '../sheets/sheet.ts';
import { flagHintFor } from '../tables/table-error.ts';
import { isTotalLabel, type Table, type TableRow } from '../tables/table.ts';
import { Warnings } from '../tables/warnings.ts';
import { lettersOf } from '../tables/words.ts';

export type AnsweringLayout = Pick<BankLayout, 'name'> & { results: ResultLayout };

/** Where a layout's results are in a sheet. */
export interface Fit {
  layout: AnsweringLayout;
  /** The column of each field that was found, from 0. */
  columns: Map<string, number>;
  header?: SheetRow;
  /** The number of the first row that may hold a result. */
  firstRow: number;
  /** Higher is better. From `CERTAIN` on, the file has every header of the layout. */
  score: number;
}

export const CERTAIN = 100;

/** The score of a file that has payments' numbers in their place, but none of the layout's statuses. */
export const DOUBTFUL = 1;

const textAt = ({ cells }: SheetRow, column = -1): string => cells.get(column)?.text ?? '';

const namesPayment = (row: SheetRow, columns: Fit['columns']): boolean =>
  /RUN-\d+-\d+|^[\da-f-]{32,36}$/i.test(textAt(row, columns.get('paymentId')));

export const startsWithPayment = ([first]: SheetRow[]): boolean =>
  [...(first?.cells.values() ?? [])].some(({ text }) => /^RUN-\d+-\d+$/i.test(text));

/** Excel does not split lines at these signs. It keeps a line in one cell, or splits it at the commas in its values. */
const UNSPLIT_SIGNS = ['^', '|', '~'];
const FEWEST_COLUMNS = 4;

function splitLine(row: SheetRow): SheetRow {
  const sign = UNSPLIT_SIGNS.find((each) => textAt(row, 0).split(each).length >= FEWEST_COLUMNS);
  if (sign === undefined) return row;
  const values = [...row.cells.values()]
    .map(({ text }) => text)
    .join(', ')
    .split(sign);
  return { ...row, cells: cellsOf(values, textCell), width: values.length };
}

export const withLinesSplit = (sheet: Sheet): Sheet => ({
  ...sheet,
  async *rows() {
    for await (const row of sheet.rows()) yield splitLine(row);
  },
});

function fitByHeader(layout: AnsweringLayout, rows: SheetRow[]): Fit | null {
  const places = Object.entries(layout.results.columns);
  for (const header of rows) {
    const found = places.flatMap(([field, name]) =>
      [...header.cells]
        .filter(([, { text, isMerged }]) => !isMerged && lettersOf(text) === lettersOf(String(name)))
        .map(([column]) => [field, column] as const),
    );
    const columns = new Map(found);
    if (!columns.has('paymentId') || !columns.has('status') || columns.size < found.length) continue;
    if (!rows.some((row) => namesPayment(row, columns))) continue;
    const score = columns.size + (columns.size === places.length ? CERTAIN : 0);
    return { layout, columns, header, firstRow: header.row + 1, score };
  }
  return null;
}

/** A title or a header may stand above the results. It has neither a payment's number nor a status. */
function fitByPosition(layout: AnsweringLayout, rows: SheetRow[]): Fit | null {
  const { columns: places, statuses } = layout.results;
  const columns = new Map(Object.entries(places).map(([field, place]) => [field, Number(place) - 1]));
  const words = Object.values(statuses).flat().map(statusKeyOf);
  const hasStatus = (row: SheetRow): boolean =>
    words.includes(statusKeyOf(textAt(row, columns.get('status'))));
  const first = rows.find((row) => namesPayment(row, columns) || hasStatus(row));
  if (!first || !rows.some((row) => namesPayment(row, columns) && row.cells.has(columns.get('status') ?? -1)))
    return null;
  return { layout, columns, firstRow: first.row, score: rows.some(hasStatus) ? DOUBTFUL + 1 : DOUBTFUL };
}

/** `rows` are the first of a sheet. Of layouts that fit equally well, the earliest is taken. */
export const bestFit = (layouts: AnsweringLayout[], rows: SheetRow[]): Fit | undefined =>
  layouts
    .flatMap(
      (layout) =>
        (typeof layout.results.columns.status === 'number' ? fitByPosition : fitByHeader)(layout, rows) ?? [],
    )
    .sort((one, other) => other.score - one.score)[0];

const columnName = (header: SheetRow | undefined, column: number): string =>
  header ? normalizeSpaces(textAt(header, column)) : `Column ${column + 1}`;

/** Applies a user's choices of `Their Header=field`. Gives undefined if they are not about this layout's columns. */
export function withChoices(fit: Fit, map: string[]): Fit | undefined {
  const { layout, header, score } = fit;
  if (map.length > 0 && header && score < CERTAIN) return undefined;
  const known = [...(header?.cells.keys() ?? fit.columns.values())];
  let chosen = [...fit.columns];
  for (const choice of map) {
    const [, name = '', field = ''] = /^(.+)=([^=]*)$/.exec(choice) ?? [];
    const column = known.find((each) => lettersOf(columnName(header, each)) === lettersOf(name));
    if (column === undefined || ![...Object.keys(layout.results.columns), 'ignore'].includes(field))
      return undefined;
    chosen = chosen.filter(([, own]) => own !== column);
    if (field !== 'ignore') chosen.push([field, column]);
  }
  return { ...fit, columns: new Map(chosen) };
}

export function layoutTable(sheet: Sheet, { layout, columns, header, firstRow }: Fit): Table {
  const warnings = new Warnings();
  const used = [...columns];
  const headerOf = (column: number): string => columnName(header, column);
  for (const [field, place] of Object.entries(layout.results.columns))
    if (!columns.has(field))
      warnings.add(`The column "${place}" of the layout ${layout.name} is missing or set aside.`);
  async function* rows(): AsyncGenerator<TableRow> {
    let width = header?.width;
    for await (const sheetRow of sheet.rows()) {
      const { row, cells, isHidden } = sheetRow;
      const isHeader =
        header && used.every(([, column]) => textAt(sheetRow, column) === textAt(header, column));
      if (cells.size === 0 || isHeader || (header && row < firstRow)) continue;
      if (row < firstRow || used.every(([, column]) => !cells.has(column))) {
        warnings.add('This holds no result, and was passed over.', row);
        continue;
      }
      if (isHidden) warnings.add('This is hidden or filtered out in the sheet, and was read.', row);
      width ??= sheetRow.width;
      // A separator inside a value would move every later value into the wrong column.
      const overflows = [...cells.keys()].some((column) => column >= (width ?? Infinity));
      yield {
        row,
        cells: Object.fromEntries(used.map(([field, column]) => [field, cells.get(column)])),
        faults: overflows ? [{ column: '*', message: 'has more cells than the rows above it' }] : [],
        saysTotal: [...cells.values()].some(({ text }) => isTotalLabel(text)),
      };
    }
  }
  const ignored = [...(header?.cells.keys() ?? [])].filter(
    (column) => !used.some(([, own]) => own === column),
  );
  return {
    columns: {
      used: Object.fromEntries(used.map(([field, column]) => [headerOf(column), field])),
      ignored: ignored.map(headerOf),
      fields: Object.keys(layout.results.columns),
    },
    headers: Object.fromEntries(used.map(([field, column]) => [field, headerOf(column)])),
    units: columns.has('amount') ? { amount: 1 } : {},
    hint: flagHintFor(),
    warnings,
    rows,
  };
}

export const notOfLayout = ({ name }: AnsweringLayout): SetupError =>
  new SetupError(`The file has no payment number and status where the layout ${name} expects them.`);
