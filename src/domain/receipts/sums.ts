import { sum, type Paise } from '../money.ts';
import { withoutRupeeSign } from './amounts.ts';
import { isTotalRow, type Row } from './rows.ts';

// The arithmetic that a bill does itself. A misread digit is very unlikely to leave any of it right.

const MAX_ROWS_ADDED = 80;

type Way = 'subtotal' | 'items';
type ValueOf = (row: Row) => Paise;

/**
 * Gives the ways in which the rows above `end` add up to `paise`: as a subtotal and the rows after it, or as all
 * rows from the first item on. `valueOf` says how each row's amount is read.
 */
function waysWith(valueOf: ValueOf, paise: Paise, rows: Row[], end: number): Way[] {
  const ways: Way[] = [];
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
    else if (role === 'subtotal' || isTotalRow(row)) {
      if ((terms > 0 || rounding > 0) && reaches(running + value)) ways.push('subtotal');
    } else {
      running += role === 'discount' || amount.isNegative ? -value : value;
      if (++terms > 1 && reaches(running) && !isPricedItem(above[step + 1])) ways.push('items');
    }
  }
  return ways;
}

const asPrinted: ValueOf = ({ amount }) => amount.paise;

/** A bill may print the rupee sign on every row, or leave it off the taxes, so sums are tried both ways. */
const WITHOUT_SIGNS: ValueOf[] = [
  ({ amount }) => withoutRupeeSign(amount),
  ({ amount, percent }) => (percent ? amount.paise : withoutRupeeSign(amount)),
];

export const waysToAddUp = (paise: Paise, rows: Row[], end: number, mayHaveRupeeSigns: boolean): Way[] =>
  [asPrinted, ...(mayHaveRupeeSigns ? WITHOUT_SIGNS : [])].flatMap((valueOf) =>
    waysWith(valueOf, paise, rows, end),
  );

/**
 * Gives the amount handed over less the change, for each line of change. A payment without change is left out,
 * because it only repeats a figure.
 */
export function cashLessChange(rows: Row[]): Paise[] {
  return rows.flatMap(({ role, amount }, position) => {
    const cash = rows.slice(0, position).findLast((row) => row.role === 'tendered')?.amount;
    return role === 'change' && amount.hasDecimals && amount.paise > 0 && cash?.hasDecimals
      ? [cash.paise - amount.paise]
      : [];
  });
}

/** Gives the value plus the tax in a bill's summary of taxes: from its line of sums, or else from all of its lines. */
export function valuePlusTax(rows: Row[]): Paise[] {
  const lines = rows.flatMap(({ isInTaxSummary, all }) => {
    const [value, tax] = all.filter(({ hasDecimals }) => hasDecimals).slice(-2);
    return isInTaxSummary && value && tax && tax.paise < value.paise / 3 ? [value.paise + tax.paise] : [];
  });
  return lines.length > 0 ? [lines.at(-1) ?? 0, sum(lines)] : [];
}

/** A tax may be this far from its rate, because the tax and the total are each rounded. */
const TAX_ROUNDING_PAISE = 10;

/** True if the rows state rates of tax, and each tax is its rate of what is left of `total` without the taxes. */
export function fitsStatedRates(rows: Row[], total: Paise): boolean {
  const taxes = rows.flatMap(({ percent, amount }) => (percent ? [{ percent, paise: amount.paise }] : []));
  const taxable = total - sum(taxes.map(({ paise }) => paise));
  return (
    taxes.length > 0 &&
    taxes.every(({ percent, paise }) => Math.abs((taxable * percent) / 100 - paise) <= TAX_ROUNDING_PAISE)
  );
}
