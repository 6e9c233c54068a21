// Reads amounts and rows as people type and paste them.

const UNITS: Partial<Record<string, number>> = {
  k: 1e3,
  thousand: 1e3,
  l: 1e5,
  lac: 1e5,
  lakh: 1e5,
  cr: 1e7,
  crore: 1e7,
};

/**
 * Turns the digits of Indian scripts into 0 to 9. In each script's Unicode block, the code of zero ends in the hex
 * digit 6 and the other digits follow it.
 */
const withLatinDigits = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/(?=\p{Nd})[\u0966-\u0d6f]/gu, (digit) => String((digit.charCodeAt(0) % 16) - 6));

/** Reads `Rs 5000`, `5,000/-`, `2.5 lakh`, `12k` or `१५००` as rupees. Gives null for anything else, and never rounds. */
export function amountIn(typed: string): number | null {
  const bare = withLatinDigits(typed)
    .toLowerCase()
    .replace(/₹|\b(rs|inr|rupees?|only)(?![a-z])\.?|\/[-=]|रु\.?/g, '')
    .trim()
    .replace(/(?<=\d) (?=\d)/g, ',');
  // Refuse three or more decimals, because 5.000 may be meant as five thousand.
  if (/\.\d{3,}$/.test(bare)) return null;
  // A comma or space counts as grouping only where three digits follow the last one: 12,5 is not 125.
  const [, figure, unit] =
    /^((?:\d{1,3}(?:,\d{2,3})*,\d{3}|\d+)(?:\.\d*)?|\.\d+)\s*([a-z]+?)?s?$/.exec(bare) ?? [];
  const amount = Number(
    (Number(figure?.replaceAll(',', '')) * (unit ? (UNITS[unit] ?? NaN) : 1)).toPrecision(15),
  );
  return /^\d+(\.\d\d?)?$/.test(String(amount)) ? amount : null;
}

/** Reads a count or a rate, which may have its percent sign. */
export const numberIn = (typed: string): number | null => amountIn(typed.replace(/%\s*$/, ''));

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
