import { unique } from '../lists.ts';
import type { Paise } from '../money.ts';
import { amountsInWords, withoutRupeeSign } from './amounts.ts';
import { isTotalRow, rowsOf, type Role, type Row } from './rows.ts';
import { cashLessChange, fitsStatedRates, valuePlusTax, waysToAddUp } from './sums.ts';
import { CERTAIN, isOwnText, textOfLine, type BillLine } from './text.ts';

// No single line of a bill can be trusted: labels vary, and OCR misreads digits however confident it is. So a total
// is given only if the bill's own arithmetic or a second reading agrees with it, and no other amount does as well.

/** The ways in which a bill's arithmetic can arrive at its total. */
const CHECKS = ['items', 'subtotal', 'change', 'words', 'taxes'] as const;

/** What one transcript says about the total. */
interface Evidence {
  rows: Row[];
  /** The amounts on lines that call themselves the total. */
  labelled: Paise[];
  /** The amounts that were paid without change. */
  paid: Paise[];
  /** The amounts that each row may hold. */
  printed: Paise[][];
  results: Record<(typeof CHECKS)[number], Paise[]>;
}

/** A check counts as much as printing the amount this many times. */
const CHECK_WEIGHT = 3;
const NEEDED_LEAD = 2;
/** OCR's confidence, of 100, in an amount that rests on two readings alone. */
const CLEAR = 75;

const OTHER_CURRENCY = /\b(rs|rm|myr|usd|sgd|aed|eur)\b|\brm\d|[$€£]\s?\d/i;

/**
 * True if this total is not the final one: either the next row rounds it, or a tax, discount or rounding leads on
 * to a different total further down.
 */
function isInterim(rows: Row[], position: number, paise: Paise): boolean {
  const later = rows.slice(position + 1);
  const adjusts = ({ role, amount }: Row): boolean => /tax|rounding|discount/.test(role) && amount.paise > 0;
  const [next] = later;
  if (next?.role === 'rounding' && next.amount.paise % 100 > 0 && paise % 100 > 0) return true;
  return later.some(
    (row, at) =>
      isTotalRow(row) &&
      row.amount.paise !== paise &&
      row.amount.paise > paise / 2 &&
      later.slice(0, at).some(adjusts),
  );
}

/** A plain total below the bill's own total and its payment belongs to a table of taxes. */
function isAfterPayment(rows: Row[], position: number): boolean {
  const above = rows.slice(0, position);
  const payment = above.findLastIndex(({ role }) => role === 'tendered' || role === 'change');
  return rows[position]?.role === 'total' && above.slice(0, Math.max(0, payment)).some(isTotalRow);
}

const usesDecimals = (rows: Row[]): boolean => rows.filter(({ amount }) => amount.hasDecimals).length > 2;

/** Gives each amount that a row may hold, since OCR can take a rupee sign for a digit, or lose a decimal point. */
function meaningsOf({ amount }: Row, rows: Row[], mayHaveRupeeSigns: boolean): Paise[] {
  // 21,000 + 1,050 = 22,050 also adds up if each leading 2 is a rupee sign, but 1,050 is not 5% of 1,000.
  // The reverse proves nothing: a tax that fits only the smaller amount may be on just a part of the bill.
  if (amount.confidence === CERTAIN || fitsStatedRates(rows, amount.paise)) return [amount.paise];
  return unique([
    amount.paise,
    ...(mayHaveRupeeSigns ? [withoutRupeeSign(amount)] : []),
    ...(usesDecimals(rows) && !amount.hasDecimals && !amount.isMarked ? [amount.paise / 100] : []),
  ]);
}

function evidenceIn(lines: BillLine[], mayHaveRupeeSigns: boolean): Evidence {
  const rows = rowsOf(lines);
  const meanings = rows.map((row, position) => meaningsOf(row, rows.slice(0, position), mayHaveRupeeSigns));
  const amountsOn = (isWanted: (row: Row, above?: Row) => boolean): [Paise, position: number][] =>
    rows.flatMap((row, position) =>
      (isWanted(row, rows[position - 1]) ? (meanings[position] ?? []) : [])
        .filter((paise) => paise > 0 && !isInterim(rows, position, paise))
        .map((paise): [Paise, number] => [paise, position]),
    );
  const labelled = amountsOn(isTotalRow).filter(([, position]) => !isAfterPayment(rows, position));
  const hasChange = rows.some(({ role, amount }) => role === 'change' && amount.paise > 0);
  const paid = amountsOn(({ role }) => role === 'tendered' && !hasChange);
  // An amount right below the taxes may be a total whose label OCR has lost.
  const unlabelled = amountsOn(
    ({ role, amount }, above) =>
      role === 'item' && amount.hasDecimals && /tax|rounding/.test(above?.role ?? ''),
  );
  const sumsOf = (way: 'items' | 'subtotal'): Paise[] =>
    [...labelled, ...paid, ...unlabelled].flatMap(([paise, position]) =>
      waysToAddUp(paise, rows, position, mayHaveRupeeSigns).includes(way) ? [paise] : [],
    );
  return {
    rows,
    labelled: labelled.map(([paise]) => paise),
    paid: paid.map(([paise]) => paise),
    // What is misread once is often misread again, so a repeat counts for each amount that the row may hold.
    printed: rows.map((row, position) => [
      ...row.all.map(({ paise }) => paise),
      ...(meanings[position] ?? []),
    ]),
    results: {
      items: sumsOf('items'),
      subtotal: sumsOf('subtotal'),
      change: cashLessChange(rows),
      words: amountsInWords(lines.map(textOfLine).join('\n')).slice(0, 1),
      taxes: valuePlusTax(rows),
    },
  };
}

/** A bill with a rounding row ends on a multiple of 5 paise, so any other amount is the total before rounding. */
const isUnrounded = (rows: Row[], paise: Paise): boolean =>
  paise % 5 !== 0 &&
  rows.some(
    ({ role, amount }) => role === 'rounding' && amount.hasDecimals && amount.paise > 0 && amount.paise < 100,
  );

/** True if a subtotal or a middling item is more than twice the amount, as where OCR has lost its first digit. */
function isTooSmall(rows: Row[], paise: Paise): boolean {
  const pricesOf = (wanted: Role): Paise[] =>
    rows.flatMap(({ role, amount }) => (role === wanted && amount.hasDecimals ? [amount.paise] : []));
  const items = pricesOf('item').sort((one, other) => one - other);
  return [...pricesOf('subtotal'), items[Math.floor(items.length / 2)] ?? 0].some((part) => part > 2 * paise);
}

/**
 * True if a line of total shows the amount clearly and in full. A bare number among amounts with decimals is a
 * count, or what OCR has left of an amount.
 */
function isClearlyPrinted(rows: Row[], paise: Paise): boolean {
  return rows
    .filter(isTotalRow)
    .some(
      ({ amount }) =>
        amount.paise === paise &&
        amount.confidence >= CLEAR &&
        (amount.hasDecimals || amount.isMarked || !usesDecimals(rows)),
    );
}

function differInOneDigit(one: Paise, other: Paise): boolean {
  const digits = String(other);
  return (
    String(one).length === digits.length &&
    Array.from(String(one)).filter((digit, at) => digit !== digits[at]).length === 1
  );
}

interface Candidate {
  paise: Paise;
  /** True if the bill's arithmetic or a second reading agrees with it. */
  isConfirmed: boolean;
  weight: number;
}

function candidateOf(paise: Paise, evidence: Evidence[], isExact: boolean): Candidate {
  const checks = unique(
    evidence.flatMap(({ results }) => CHECKS.filter((check) => results[check].includes(paise))),
  );
  const readings = evidence.filter(({ labelled, paid }) => [...labelled, ...paid].includes(paise)).length;
  const printings = evidence.flatMap(({ printed }) => printed).filter((row) => row.includes(paise)).length;
  // A summary of taxes leaves out the rounding, so it can back a total but cannot propose one.
  const isSeen = readings > 0 || (printings > 1 && !checks.includes('taxes'));
  const isChecked = checks.length > (isSeen ? 0 : 1);
  const isReadAgain =
    (readings > 1 || isExact) &&
    evidence.some(({ labelled }) => labelled.includes(paise)) &&
    (isExact || evidence.some(({ rows }) => isClearlyPrinted(rows, paise))) &&
    !evidence.every(({ rows }) => isTooSmall(rows, paise));
  return { paise, isConfirmed: isChecked || isReadAgain, weight: printings + CHECK_WEIGHT * checks.length };
}

/** Each transcript is the whole text of the same bill. A PDF's own text is exact, so it needs no second. */
export function totalOf(...transcripts: BillLine[][]): Paise | null {
  const text = transcripts.flat().map(textOfLine).join('\n');
  const mayHaveRupeeSigns = /gstin|[csi]gst|rupee/i.test(text) || !OTHER_CURRENCY.test(text);
  const evidence = transcripts.map((lines) => evidenceIn(lines, mayHaveRupeeSigns));
  const proposed = evidence.flatMap(({ labelled, paid, results: { items, subtotal, change, words } }) => [
    ...labelled,
    // A payment may be just a part of the total. But if it differs by one digit, one of the two is misread.
    ...paid.filter((payment) => labelled.some((paise) => differInOneDigit(payment, paise))),
    ...items,
    ...subtotal,
    ...change,
    ...words,
  ]);
  const [first, second] = unique(proposed)
    .filter((paise) => paise > 0 && !evidence.some(({ rows }) => isUnrounded(rows, paise)))
    .map((paise) => candidateOf(paise, evidence, transcripts.every(isOwnText)))
    .sort((one, other) => other.weight - one.weight);
  return first?.isConfirmed && (!second || first.weight - second.weight >= NEEDED_LEAD) ? first.paise : null;
}
