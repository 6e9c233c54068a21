import { sum } from '../money.ts';
import { amountsIn, type PrintedAmount } from './amounts.ts';
import { textOfLine, type BillLine } from './text.ts';

export type Role =
  'final' | 'total' | 'subtotal' | 'rounding' | 'discount' | 'tax' | 'tendered' | 'change' | 'count' | 'item';

const TOTAL = '(?:t[o0ae]t[aoesz]?[l1i!]|tolal|[fij]otal)';

/** The first pattern that a line matches gives its role. */
const ROLES: [Role, RegExp][] = [
  [
    'count',
    /\b(qty|oty|quantity|items?|pcs|points?|savings?|saved)\b(?!.*(total|amount))|\b(tel|phone|ph|fax|gstin|a\/c|ifsc|previous|outstanding|advance)\b/,
  ],
  ['subtotal', new RegExp(`sub[ -]?${TOTAL}|\\bexc[li]|before|taxable|\\bbasic\\b|\\bgross\\b`)],
  [
    'final',
    new RegExp(
      `(grand|net+|final|rounded|invoice|bill) (${TOTAL}|amount|amt|value|payable)|${TOTAL}.*(\\binc[li]|\\binc\\b|with (gst|tax)|after|rounded|due|invoice value)|(${TOTAL}|amount|amt|net+) (amount |amt )?(payable|due|to (be )?pa)|^\\W*(to pay|net+\\b)`,
    ),
  ],
  ['rounding', /\bro?u?nd|\br\/?off|\badj/],
  ['discount', /\bdisc|\bless\b/],
  ['tax', /(\b[csiu]t?|\b)gst\b|\b(tax|vat|cess|service|charges?)\b/],
  ['change', /\bchange|\bbalance\b|\breturn(ed)?\b/],
  ['tendered', /\b(cash|tender(ed)?|paid|payment|received|card|visa|master(card)?|credit|debit|upi)\b/],
  ['total', new RegExp(`\\b${TOTAL}`)],
];

export interface Row {
  role: Role;
  /** The last amount of the line, which is the one in the column that is added up. */
  amount: PrintedAmount;
  all: PrintedAmount[];
  /** The rate that a tax row states, such as 2.5 for "CGST 2.5%". */
  percent?: number;
  isInTaxSummary: boolean;
}

export const isTotalRow = ({ role }: Row): boolean => role === 'final' || role === 'total';

const LARGEST_ADJUSTMENT = 10_00;

/** Gives each line that has an amount, with the part that it plays in the bill. */
export function rowsOf(lines: BillLine[]): Row[] {
  let isInTaxSummary = false;
  return lines.flatMap((line, position): Row[] => {
    const text = textOfLine(line).toLowerCase();
    isInTaxSummary ||= /(gst|tax|hsn) (summary|analysis|break ?up)|^hsn.*taxable/.test(text);
    // "Total amount (GST included)" is a total, and "GST included in total" is a tax.
    const role = /^\W*(gst|tax|vat)\b/.test(text)
      ? 'tax'
      : (ROLES.find(([, pattern]) => pattern.test(text))?.[0] ?? 'item');
    const below = lines[position + 1] ?? [];
    const own = amountsIn(line);
    const all =
      own.length === 0 && /final|total/.test(role) && !/[a-z]{4}/i.test(textOfLine(below))
        ? amountsIn(below)
        : own;
    const amount = all.findLast(({ hasDecimals, isMarked }) => hasDecimals || isMarked) ?? all.at(-1);
    if (!amount) return [];
    const row = { amount, all, isInTaxSummary };
    const percent = /(\d+(?:\.\d+)?) ?%/.exec(text)?.[1];
    if (role === 'tax' && percent) return [{ ...row, role, percent: Number(percent) }];
    // An adjustment is small. A large amount on its line is the rounded total.
    if (role === 'rounding' && amount.hasDecimals && amount.paise > LARGEST_ADJUSTMENT)
      return [{ ...row, role: 'final' }];
    // A total in a table of taxes is not what was paid. Nor is one of several columns, unless the others add up to it.
    const columns = all.flatMap(({ hasDecimals, paise }) => (hasDecimals ? [paise] : []));
    const isPartial = isInTaxSummary || (columns.length > 2 && sum(columns.slice(0, -1)) !== amount.paise);
    return [{ ...row, role: role === 'total' && isPartial ? (isInTaxSummary ? 'count' : 'subtotal') : role }];
  });
}
