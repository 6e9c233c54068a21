import { toPaise, type Paise } from '../../domain/money.ts';

const CURRENCY = /^(₹|rs\.?|inr)\s*|\s*(\/-|\/=|₹|rs\.?|inr)$/gi;

/** Commas group either thousands, or the Indian way. So 1,25 and 1.250,00 are not taken for amounts. */
const GROUPED = /^(\d{1,3}(,\d{3})+|\d{1,2}(,\d{2})*,\d{3})(\.\d+)?$/;

const UNITS: [pattern: RegExp, rupees: number][] = [
  [/\b(lakh|lac)s?\b/i, 100_000],
  [/\b(crores?|cr)\b/i, 10_000_000],
  [/\bthousands?\b|['’]000\b/i, 1_000],
];

/** Gives the rupees in one of the units that a text names, such as lakhs. */
export const unitIn = (text: string): number | undefined =>
  UNITS.find(([pattern]) => pattern.test(text))?.[1];

/** 1.25E+05 may have been 1,25,400 before a narrow column cut it. So this needs every digit of the rupees. */
function withoutExponent(figure: string): string {
  const [, decimals = '', exponent] = /^\d\.(\d+)e\+?(\d\d?)$/i.exec(figure) ?? [];
  return decimals.length >= Number(exponent) ? String(Number(figure)) : figure;
}

/** Reads rupees as people write them, such as `1,25,000.00`, `Rs. 5000/-` or `1.5 lakh`. Gives null for anything else. */
export function paiseFromWritten(written: string, unit = 1): Paise | null {
  const [, plain = '', ownUnit] =
    /^(.*?)\s*(lakhs?|lacs?|crores?|cr)?$/is.exec(
      written.normalize('NFKC').trim().slice(0, 100).replace(CURRENCY, ''),
    ) ?? [];
  const figure = plain
    .replace(/(?<=\d)\s(?=\d{2,3}\b)/g, ',')
    .replace(/=(?=\d\d$)/, '.')
    .replace(/^\./, '0.');
  const digits = GROUPED.test(figure) ? figure.replaceAll(',', '') : withoutExponent(figure);
  // 000 is what is left of 1,000 in a row that lacks its quotes.
  if (!/^\d+(\.\d+)?$/.test(digits) || /^0\d\d\b/.test(digits)) return null;
  // A spreadsheet's sum can be off in its fifteenth digit, which is not a third decimal that someone typed.
  return toPaise(Number((Number(digits) * (unitIn(ownUnit ?? '') ?? unit)).toPrecision(15)));
}
