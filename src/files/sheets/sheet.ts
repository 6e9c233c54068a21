/** A cell as its spreadsheet shows it. */
export interface Cell {
  text: string;
  /** Set if the cell holds a number. `isRounded` says that it has a format, which may hide decimals. */
  number?: number;
  isRounded?: boolean;
  /** Set if the cell holds a date, as `2026-04-01T09:30:00` in no time zone. */
  date?: string;
  /** Says why the cell has no value, such as a spreadsheet error. */
  fault?: string;
  /** True for the second and later cells of a merged range, which show the first. */
  isMerged?: boolean;
}

export interface SheetRow {
  /** The row's number as a spreadsheet shows it. In JSON it is the entry's place in the list. */
  row: number;
  /** Holds only the cells that are not blank, by column from 0. */
  cells: Map<number, Cell>;
  isHidden?: boolean;
  /** In delimited text: the number of cells in the row, blank ones included. */
  width?: number;
}

export interface Sheet {
  name: string;
  isHidden: boolean;
  rows: () => AsyncIterable<SheetRow> | Iterable<SheetRow>;
}

/** Gives the sheet that a user has named, or without a name all that are not hidden. */
export const sheetsToRead = (sheets: Sheet[], wanted: string | undefined): Sheet[] =>
  sheets.filter(({ name, isHidden }) =>
    wanted === undefined ? !isHidden : name.trim().toLowerCase() === wanted.trim().toLowerCase(),
  );

export const errorCell = (text: string): Cell => ({ text, fault: `${text} is a spreadsheet error` });

export function textCell(given: string): Cell | null {
  const text = given.trim();
  if (text === '') return null;
  return /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!|SPILL!|CALC!|#{2,})$/.test(text)
    ? errorCell(text)
    : { text };
}

export function cellsOf<T>(values: T[], cellOf: (value: T) => Cell | null): SheetRow['cells'] {
  const cells = new Map<number, Cell>();
  values.forEach((value, column) => {
    const cell = cellOf(value);
    if (cell) cells.set(column, cell);
  });
  return cells;
}

/** Rows count from 1, and columns from 0. */
export interface MergedRange {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** A title can be merged across thousands of columns, and no table needs those filled. */
const WIDEST_MERGE = 100;

/** Gives a function that fills in each row's merged cells. It must get the rows in order. */
export function mergeFiller(ranges: MergedRange[]): (row: SheetRow) => SheetRow {
  const waiting = ranges.toSorted((one, other) => other.top - one.top);
  let open: (MergedRange & { cell: Cell })[] = [];
  return (sheetRow) => {
    const { row, cells } = sheetRow;
    for (let range = waiting.at(-1); range && range.top <= row; range = waiting.at(-1)) {
      const cell = range.top === row ? cells.get(range.left) : undefined;
      if (cell) open.push({ ...range, cell: { ...cell, isMerged: true } });
      waiting.pop();
    }
    open = open.filter(({ bottom }) => bottom >= row);
    // A row with no cell of its own is not filled from a merge above it, so that it is still passed over as blank.
    for (const { top, left, right, cell } of cells.size === 0 ? [] : open)
      for (
        let column = row === top ? left + 1 : left;
        column <= Math.min(right, left + WIDEST_MERGE);
        column++
      )
        cells.set(column, cell);
    return sheetRow;
  };
}
