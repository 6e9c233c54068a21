import { toPaise, type Paise } from '../../domain/money.ts';
import { sizeOfUnit } from './units.ts';

const CURRENCY = /^(₹|rs\.?|inr)\s*|\s*(\/-|\/=|₹|rs\.?|inr)$/gi;

/** Commas group either thousands, or the Indian way. So 1,25 and 1.250,00 are not taken for amounts. */
const GROUPED = /^(\d{1,3}(,\d{3})+|\d{1,2}(,\d{2})*,\d{3})(\.\d+)?$/;

/**
 * Expands a figure like 1.25400E+05 only if it shows every digit of the rupees. A shorter one, like 1.25E+05, may
 * have been rounded by a narrow column, so it is left as it is and then refused.
 */
function withoutExponent(figure: string): string {
  const [, decimals = '', exponent] = /^\d\.(\d+)e\+?(\d\d?)$/i.exec(figure) ?? [];
  return decimals.length >= Number(exponent) ? String(Number(figure)) : figure;
}

/** Reads rupees as people write them, such as `1,25,000.00`, `Rs. 5000/-` or `1.5 lakh`. Gives null for anything else. */
export function paiseFromWritten(written: string, unit = 1): Paise | null {
  const [, plain = '', ownUnit] =
    /^(.*?)\s*([a-z]+)?$/is.exec(written.normalize('NFKC').trim().slice(0, 100).replace(CURRENCY, '')) ?? [];
  const size = ownUnit === undefined ? unit : sizeOfUnit(ownUnit);
  if (size === undefined) return null;
  const figure = plain
    .replace(/(?<=\d)\s(?=\d{2,3}\b)/g, ',')
    .replace(/=(?=\d\d$)/, '.')
    .replace(/^\./, '0.');
  const digits = GROUPED.test(figure) ? figure.replaceAll(',', '') : withoutExponent(figure);
  // An unquoted 1,000 in a CSV row falls apart into 1 and 000, so three digits with a leading zero are refused.
  if (!/^\d+(\.\d+)?$/.test(digits) || /^0\d\d\b/.test(digits)) return null;
  // Round to 15 digits, so that the floating-point error of a spreadsheet's sum is not refused as a third decimal.
  return toPaise(Number((Number(digits) * size).toPrecision(15)));
}
