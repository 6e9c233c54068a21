import { toPaise, type Paise } from '../domain/money.ts';

const CURRENCY = /^(₹|rs\.?|inr)\s*|\s*(\/-|\/=|₹|rs\.?|inr)$/gi;

/** Commas group either thousands, or the Indian way. So 1,25 and 1.250,00 are not taken for amounts. */
const GROUPED = /^(\d{1,3}(,\d{3})+|\d{1,2}(,\d{2})*,\d{3})(\.\d+)?$/;

/** A spreadsheet's sum can be off in its fifteenth digit, which is not a third decimal that someone typed. */
const withoutFloatNoise = (digits: string): string =>
  /^\d+\.\d{8,}$/.test(digits) ? String(Number(Number(digits).toPrecision(15))) : digits;

/** 1.25E+05 may have been 1,25,400 before a narrow column cut it. So this needs every digit of the rupees. */
function withoutExponent(figure: string): string {
  const [, decimals = '', exponent] = /^\d\.(\d+)e\+?(\d\d?)$/i.exec(figure) ?? [];
  return decimals.length >= Number(exponent) ? String(Number(figure)) : figure;
}

/** Reads rupees as people write them, such as `1,25,000.00` or `Rs. 5000/-`. Gives null for anything else. */
export function paiseFromWritten(written: string): Paise | null {
  const figure = written
    .normalize('NFKC')
    .trim()
    .replace(CURRENCY, '')
    .replace(/(?<=\d)\s(?=\d{2,3}\b)/g, ',')
    .replace(/^\./, '0.');
  return toPaise(
    withoutFloatNoise(GROUPED.test(figure) ? figure.replaceAll(',', '') : withoutExponent(figure)),
  );
}
