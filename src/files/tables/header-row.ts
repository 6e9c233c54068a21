import { normalizeSpaces } from '../../domain/text.ts';
import type { Cell, Sheet, SheetRow } from '../sheets/sheet.ts';
import type { Match } from './headers.ts';
import type { ColumnUse } from './table-error.ts';

export type HeaderTexts = Map<number, string>;

export interface HeaderRow extends Match {
  /** The last row of the header, which can have two. */
  row: number;
  width?: number;
  texts: HeaderTexts;
  /** What stands above the header. */
  title: string;
}

const SEARCH_ROWS = 50;

function textsOf({ cells }: SheetRow, isLeftOut: (cell: Cell, column: number) => boolean): HeaderTexts {
  return new Map(
    [...cells]
      .filter(([column, cell]) => !isLeftOut(cell, column))
      .map(([column, { text }]) => [column, normalizeSpaces(text)]),
  );
}

/** A header that is merged across several columns names only the first. */
const headerTexts = (row: SheetRow): HeaderTexts =>
  textsOf(row, (cell, column) => cell.isMerged === true && row.cells.get(column - 1)?.text === cell.text);

/**
 * Joins a header of two rows, so that "Amount" above "Proposed" and "Actual" gives "Proposed Amount" and "Actual
 * Amount". Gives null unless every cell of the lower row is such a subheading, because it is data otherwise.
 */
function joinedTexts(upper: HeaderTexts, lowerRow: SheetRow): HeaderTexts | null {
  const lower = textsOf(lowerRow, ({ isMerged }) => isMerged === true);
  const groupOf = (column: number): number =>
    Math.max(...[...upper.keys()].filter((start) => start <= column));
  const divides = ([column, text]: [number, string]): boolean =>
    !/\d|@/.test(text) && lower.has(groupOf(column) + 1) && !upper.has(groupOf(column) + 1);
  if (upper.size < 2 || lower.size > 100 || lower.size < 2 || ![...lower].every(divides)) return null;
  const joined = [...lower].map(
    ([column, text]) => [column, `${text} ${upper.get(groupOf(column)) ?? ''}`] as const,
  );
  return new Map([...new Map([...upper, ...joined])].sort(([one], [other]) => one - other));
}

/** Gives the rows with content among which a header is looked for. */
export async function firstRowsOf(allRows: ReturnType<Sheet['rows']>): Promise<SheetRow[]> {
  const rows: SheetRow[] = [];
  for await (const row of allRows) if (row.cells.size > 0 && rows.push(row) > SEARCH_ROWS) break;
  return rows;
}

/** Gives the first row that has every required column, or else the one that comes nearest. */
export async function findHeader(
  allRows: ReturnType<Sheet['rows']>,
  match: (texts: HeaderTexts) => Match,
): Promise<HeaderRow | null> {
  const rows = await firstRowsOf(allRows);
  let best: HeaderRow | null = null;
  let title = '';
  for (const [position, upper] of rows.entries()) {
    const texts = headerTexts(upper);
    const lower = rows[position + 1];
    const joined = lower?.row === upper.row + 1 ? joinedTexts(texts, lower) : null;
    const { row, width } = joined && lower ? lower : upper;
    const header = {
      ...match(joined ?? texts),
      row,
      width: width && Math.max(width, upper.width ?? 0),
      texts: joined ?? texts,
      title,
    };
    if (header.missing.length < (best?.missing.length ?? Infinity)) best = header;
    if (header.missing.length === 0) break;
    title += `${[...texts.values()].join(' ').slice(0, 1_000)}\n`;
  }
  return best;
}

export function columnUseOf({ columns, texts, fields: known }: HeaderRow): ColumnUse {
  const fields = new Map([...columns].map(([field, column]) => [column, field]));
  return {
    used: Object.fromEntries(
      [...texts].flatMap(([column, text]) => (fields.has(column) ? [[text, fields.get(column) ?? '']] : [])),
    ),
    ignored: [...texts].filter(([column]) => !fields.has(column)).map(([, text]) => text),
    fields: known,
  };
}
