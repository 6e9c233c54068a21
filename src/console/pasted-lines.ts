// Reads the rows that people paste from a spreadsheet.
import { amountIn } from './amounts.ts';

export interface PastedLine {
  description: string;
  category: string;
  amount: string;
}

export interface Pasted {
  lines: PastedLine[];
  /** The rows that were left out, because they are totals. */
  totals: PastedLine[];
  /** The last of `lines`, if it may be a total all the same. */
  doubtful: PastedLine | null;
}

const ONLY_TOTAL = /^(grand|sub|net)?[ -]?total( (amount|cost|expense|value)s?)?[ :.]*$/i;
const NAMES_TOTAL = /\b((sub)?totals?|sum)\b|कुल/i;

const paiseIn = ({ amount }: PastedLine): number => Math.round((amountIn(amount) ?? NaN) * 100);

/** Gives the sum of all these lines, in paise. It is NaN if one cannot be read. */
const paiseInAll = (lines: PastedLine[]): number => lines.reduce((sum, line) => sum + paiseIn(line), 0);

/** "Total station hire" is a real item, and one can cost as much as those above it. So it takes both signs to drop a row. */
function withoutTotals(rows: PastedLine[]): Pasted {
  const pasted: Pasted = { lines: [], totals: [], doubtful: null };
  for (const row of rows) {
    const isNamed = NAMES_TOTAL.test(row.description) || row.description === '';
    const isSum = pasted.lines.length > 0 && paiseIn(row) === paiseInAll(pasted.lines);
    const isTotal = ONLY_TOTAL.test(row.description) || (isNamed && isSum);
    pasted.doubtful = !isTotal && pasted.lines.length > 1 && (isNamed || isSum) ? row : null;
    (isTotal ? pasted.totals : pasted.lines).push(row);
  }
  return pasted;
}

/** Takes rows from a spreadsheet: a description, perhaps a category, and the amount last. Gives null for a single value. */
export function linesIn(pasted: string): Pasted | null {
  const rows = pasted
    .split(/\r?\n/)
    .map((row) =>
      row
        .split('\t')
        .map((cell) => cell.trim())
        .filter(Boolean),
    )
    .filter(({ length }) => length > 0);
  if (rows.flat().length < 2) return null;
  const isHeader = (cells: string[], position: number): boolean =>
    position === 0 &&
    /^(amount|cost|total|price|value|rs|₹)/i.test(cells.at(-1) ?? '') &&
    amountIn(cells.at(-1) ?? '') === null;
  const lines = rows
    .filter((cells, position) => !isHeader(cells, position))
    .map((cells) => {
      const last = cells.at(-1) ?? '';
      const hasAmount = cells.length > 1 || amountIn(last) !== null;
      // Serial numbers and quantities are left out. An amount that cannot be read is kept, so that its row shows the fault.
      const [description = '', category = ''] = (hasAmount ? cells.slice(0, -1) : cells).filter(
        (cell) => amountIn(cell) === null,
      );
      return { description, category, amount: hasAmount ? last : '' };
    });
  return withoutTotals(lines);
}
