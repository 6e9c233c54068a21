import { groupBy, unique } from '../lists.ts';
import { sum, type Paise } from '../money.ts';
import { amountsInWords, withoutRupeeSign } from './amounts.ts';
import { rowsOf, type Role, type Row } from './rows.ts';
import { CERTAIN, textOfLine, type BillLine } from './text.ts';

// No single line of a bill can be trusted: labels vary, and OCR misreads digits. So every amount that might be
// the total collects evidence, and one is given only if it is well supported and has no close rival.

export interface BillTotal {
  paise: Paise;
  /** True if it is beyond reasonable doubt, so that a flag may rest on it. */
  isSure: boolean;
}

const MAX_ROWS_ADDED = 80;

/**
 * Counts the ways in which the rows above `end` add up to `paise`. There are at most two: an earlier total plus
 * the rows after it, and all rows from the first item on. `valueOf` says how each row's amount is read.
 */
function sumsReaching(paise: Paise, rows: Row[], end: number, valueOf: (row: Row) => Paise): number {
  const ways = new Set<string>();
  let running = 0;
  let terms = 0;
  let rounding = 0;
  const reaches = (total: Paise): boolean =>
    Math.abs(paise - total) === rounding ||
    paise === total ||
    (paise % 100 === 0 && paise >= 10_000 && Math.abs(paise - total) <= 50);
  const above = rows.slice(Math.max(0, end - MAX_ROWS_ADDED), end).toReversed();
  const isPricedItem = (row?: Row): boolean => row?.role === 'item' && row.amount.hasDecimals;
  for (const [step, row] of above.entries()) {
    const { role, amount } = row;
    const value = valueOf(row);
    if (role === 'count' || value === 0 || (role === 'tax' && !amount.hasDecimals && value < 3_000)) continue;
    if (role === 'rounding') rounding = value;
    else if (role === 'subtotal' || role === 'total' || role === 'final') {
      if ((terms > 0 || rounding > 0) && reaches(running + value)) ways.add('from a total');
    } else {
      running += role === 'discount' || amount.isNegative ? -value : value;
      if (++terms > 1 && reaches(running) && !isPricedItem(above[step + 1])) ways.add('from the items');
    }
  }
  return ways.size;
}

const asPrinted = ({ amount }: Row): Paise => amount.paise;

/** A bill may print the rupee sign on every row, or leave it off the taxes, so sums are tried both ways. */
const WITHOUT_SIGNS = [
  ({ amount }: Row): Paise => withoutRupeeSign(amount),
  ({ amount, percent }: Row): Paise => (percent ? amount.paise : withoutRupeeSign(amount)),
];

const OTHER_CURRENCY = /\b(rs|rm|myr|usd|sgd|aed|eur)\b|\brm\d|[$€£]\s?\d/i;
const SCORES = { final: 3, total: 2, repeat: 1, sum: 3, change: 3, words: 4, clear: 1 };
const NEEDED = { score: 3, lead: 2 };
const CLEAR = 85;

interface Candidate {
  paise: Paise;
  score: number;
  isProved: boolean;
  isClear: boolean;
}

/**
 * Gives the amount handed over less the change, for each line of change. A payment without change is left out,
 * because it only repeats a figure and so is no arithmetic proof.
 */
function paidIn(rows: Row[]): Paise[] {
  return rows.flatMap(({ role, amount }, position) => {
    const tendered = rows.slice(0, position).findLast((row) => row.role === 'tendered')?.amount;
    return role === 'change' && amount.hasDecimals && amount.paise > 0 && tendered?.hasDecimals
      ? [tendered.paise - amount.paise]
      : [];
  });
}

/** The evidence in one transcript of a bill, against which each possible total is weighed. */
interface Bill {
  rows: Row[];
  paid: Paise[];
  spelt: Paise[];
  mayHaveRupeeSigns: boolean;
  usesDecimals: boolean;
}

const isTotalRow = (row?: Row): boolean => row?.role === 'final' || row?.role === 'total';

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

function differInOneDigit(one: Paise, other: Paise): boolean {
  const digits = String(other);
  return (
    String(one).length === digits.length &&
    Array.from(String(one)).filter((digit, at) => digit !== digits[at]).length === 1
  );
}

/** True if the rest of the bill speaks against the amount. */
function isContradicted({ rows, paid }: Bill, paise: Paise, repeats: number): boolean {
  const hasChange = rows.some(({ role, amount }) => role === 'change' && amount.paise > 0);
  const payments = hasChange
    ? paid
    : rows.filter(({ role }) => role === 'tendered').map(({ amount }) => amount.paise);
  const pricesOf = (wanted: Role): Paise[] =>
    rows.flatMap(({ role, amount }) => (role === wanted && amount.hasDecimals ? [amount.paise] : []));
  const items = pricesOf('item').sort((one, other) => one - other);
  const parts = [...pricesOf('subtotal'), items[Math.floor(items.length / 2)] ?? 0];
  const isMisread =
    repeats < 2 && !payments.includes(paise) && payments.some((payment) => differInOneDigit(payment, paise));
  return parts.some((part) => part > 2 * paise) || isMisread;
}

/** A bill with a rounding row ends on a multiple of 5 paise, so any other amount is the total before rounding. */
const isUnrounded = (rows: Row[], paise: Paise): boolean =>
  paise % 5 !== 0 &&
  rows.some(
    ({ role, amount }) => role === 'rounding' && amount.hasDecimals && amount.paise > 0 && amount.paise < 100,
  );

const repeatsOf = (rows: Row[], paise: Paise): number =>
  rows.filter(({ all }) => all.some((each) => each.paise === paise && each.hasDecimals)).length;

/** A tax may be this far from its rate, because the tax and the total are each rounded. */
const TAX_ROUNDING_PAISE = 10;

/** True if the rows state rates of tax, and each tax is its rate of what is left of `total` without the taxes. */
function fitsStatedRates(rows: Row[], total: Paise): boolean {
  const taxes = rows.flatMap(({ percent, amount }) => (percent ? [{ percent, paise: amount.paise }] : []));
  const taxable = total - sum(taxes.map(({ paise }) => paise));
  return (
    taxes.length > 0 &&
    taxes.every(({ percent, paise }) => Math.abs((taxable * percent) / 100 - paise) <= TAX_ROUNDING_PAISE)
  );
}

/** Weighs each way of reading the amount on a line that calls itself a total. */
function labelledCandidates(bill: Bill, { role, amount }: Row, position: number): Candidate[] {
  const { rows, paid, spelt, mayHaveRupeeSigns, usesDecimals } = bill;
  const unsigned = mayHaveRupeeSigns ? withoutRupeeSign(amount) : amount.paise;
  const mayLackPoint =
    usesDecimals && !amount.hasDecimals && !amount.isMarked && amount.confidence !== CERTAIN;
  const alternatives = unique([amount.paise, unsigned, ...(mayLackPoint ? [amount.paise / 100] : [])]);
  // 21,000 + 1,050 = 22,050 also adds up if each leading 2 is a rupee sign, but 1,050 is not 5% of 1,000.
  // The reverse proves nothing: a tax that fits only the smaller amount may be on just a part of the bill.
  const isAsPrinted = fitsStatedRates(rows.slice(0, position), amount.paise);
  return (isAsPrinted ? [amount.paise] : alternatives).flatMap((paise) => {
    const valuesOf = [asPrinted, ...(mayHaveRupeeSigns ? WITHOUT_SIGNS : [])];
    const sums = Math.max(...valuesOf.map((valueOf) => sumsReaching(paise, rows, position, valueOf)));
    const proof =
      SCORES.sum * sums +
      (paid.includes(paise) ? SCORES.change : 0) +
      (spelt.includes(paise) ? SCORES.words : 0);
    const repeats = repeatsOf(rows.toSpliced(position, 1), paise);
    // A rupee sign that was misread here would be misread elsewhere too. So finding the same digits again does not
    // prove that the first of them is a real digit.
    const isSettled = proof > 0 || (repeats > 0 && (paise !== amount.paise || unsigned === paise));
    if (
      paise === 0 ||
      (alternatives.length > 1 && !isSettled) ||
      (proof === 0 && isContradicted(bill, paise, repeats))
    )
      return [];
    const isClear = amount.confidence >= CLEAR && paise === amount.paise;
    const score =
      (role === 'final' ? SCORES.final : SCORES.total) +
      proof +
      SCORES.repeat * Math.min(2, repeats) +
      (isClear ? SCORES.clear : 0);
    return isInterim(rows, position, paise) ? [] : [{ paise, score, isProved: proof > 0, isClear }];
  });
}

/**
 * Finds a total whose label OCR has lost. An amount qualifies if it is the cash less the change, if it is also
 * written in words, or if the rows above it, ending in a tax or a rounding, add up to it.
 */
function unlabelledCandidates({ rows, paid, spelt }: Bill): Candidate[] {
  const printed = rows
    .filter(({ role }) => role !== 'tendered' && role !== 'tax')
    .flatMap(({ all }) => all.map(({ paise }) => paise));
  const followsTax = (position: number): boolean =>
    rows
      .slice(Math.max(0, position - 3), position)
      .some(({ role, amount }) => /tax|rounding/.test(role) && amount.paise > 0);
  const sums = rows.flatMap(({ role, amount }, position) => {
    const isClaimed = role === 'tendered' || (role === 'item' && repeatsOf(rows, amount.paise) > 1);
    // If the row just above is a total, OCR may have misread it, so the sum is also tried without that row.
    const ends =
      isClaimed && amount.hasDecimals && followsTax(position)
        ? [position, ...(isTotalRow(rows[position - 1]) ? [position - 1] : [])]
        : [];
    return ends.some((end) => sumsReaching(amount.paise, rows, end, asPrinted) > 0) ? [amount.paise] : [];
  });
  return [...[...paid, ...spelt.slice(0, 1)].filter((paise) => printed.includes(paise)), ...sums]
    .filter((paise) => paise > 0)
    .map((paise) => ({ paise, score: SCORES.change + SCORES.repeat, isProved: true, isClear: false }));
}

function candidatesIn(lines: BillLine[]): Candidate[] {
  const text = lines.map(textOfLine).join('\n');
  const rows = rowsOf(lines);
  const bill = {
    rows,
    paid: paidIn(rows),
    spelt: amountsInWords(text),
    mayHaveRupeeSigns: /gstin|[csi]gst|rupee/i.test(text) || !OTHER_CURRENCY.test(text),
    usesDecimals: rows.filter(({ amount }) => amount.hasDecimals).length > 2,
  };
  const labelled = rows.flatMap((row, position) =>
    isTotalRow(row) ? labelledCandidates(bill, row, position) : [],
  );
  return [...labelled, ...unlabelledCandidates(bill)].filter(
    ({ paise, isProved, isClear, score }) =>
      !isUnrounded(rows, paise) && (isProved || isClear || score > SCORES.final),
  );
}

/** Each transcript is the whole text of the same bill. An amount's scores in all of them are added up. */
export function totalOf(...transcripts: BillLine[][]): BillTotal | null {
  const best = transcripts.flatMap((lines) =>
    [...groupBy(candidatesIn(lines), ({ paise }) => paise).values()].flatMap((same) =>
      same.toSorted((one, other) => other.score - one.score).slice(0, 1),
    ),
  );
  const [first, second] = [...groupBy(best, ({ paise }) => paise)]
    .map(([paise, same]) => ({
      paise,
      score: sum(same.map(({ score }) => score)),
      isProved: same.some(({ isProved }) => isProved),
      isClear: same.every(({ isClear }) => isClear),
    }))
    .sort((one, other) => other.score - one.score);
  if (!first || first.score < NEEDED.score || first.score - (second?.score ?? 0) < NEEDED.lead) return null;
  return { paise: first.paise, isSure: first.isProved || (first.isClear && !second) };
}
