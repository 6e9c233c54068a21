import type { Paise } from '../money.ts';
import { CERTAIN, confidenceAt, textOfLine, type BillLine } from './text.ts';

/** An amount as it stands on a bill. */
export interface PrintedAmount {
  paise: Paise;
  hasDecimals: boolean;
  /** True if a currency's sign or name, or `/-`, stands beside it. */
  isMarked: boolean;
  isNegative: boolean;
  confidence: number;
}

// Matches an amount, but not a percentage or a part of a date or time. A comma is accepted as the decimal point,
// and so are spaces around it, because OCR makes both mistakes.
const AMOUNT =
  /(?<![\d/:.,]|\d-)(-?)(\d{1,4}(?:,\d{2,3})*,\d{3}|\d{1,10})(?: ?[.,] ?(\d\d))?(?![.,:]?\d|\s?%|\/\d|-\d)/g;
// OCR can read a rupee sign as %, ¥ or Z. A % right after a digit ends a rate, as in "CGST 9% 90.00".
const CURRENCY_BEFORE = /(₹|\b(rs|inr|rm)\.?|[$€£¥Z]|(?<!\d)%)\s?:?\s?$/i;

export function amountsIn(line: BillLine): PrintedAmount[] {
  // The point of "Rs.500" must not pass for a decimal point.
  const text = textOfLine(line).replace(/(?<=[a-z.])[.:](?=\d)|(?<=\s):(?=\d)/gi, ' ');
  // OCR can read the last amount's decimal point as a space, as in "120 50". The point is put back, but the amount
  // gets a confidence of 0, so that it counts only if something else on the bill confirms it.
  const gap = line.at(-1)?.confidence === CERTAIN ? -1 : text.search(/(?<=(?<![\d.,])\d+) \d\d$/);
  const mended = gap < 0 ? text : `${text.slice(0, gap)}.${text.slice(gap + 1)}`;
  return [...mended.matchAll(AMOUNT)].map(({ 0: whole, 1: sign, 2: rupees = '', 3: decimals, index }) => ({
    paise: Number(rupees.replaceAll(',', '') + (decimals ?? '00')),
    hasDecimals: decimals !== undefined,
    isMarked: CURRENCY_BEFORE.test(text.slice(0, index)) || text.startsWith('/-', index + whole.length),
    isNegative: sign === '-',
    confidence: index < gap && gap < index + whole.length ? 0 : confidenceAt(line, index, whole.length),
  }));
}

/**
 * Tesseract does not know the rupee sign, and often reads it as a 2, 3 or 7. This drops such a first digit, unless
 * the amount already has a currency sign or comes from a PDF's own text.
 */
export const withoutRupeeSign = ({ paise, isMarked, confidence }: PrintedAmount): Paise =>
  !isMarked && confidence !== CERTAIN && /^[237][1-9]\d{2}/.test(String(paise))
    ? Number(String(paise).slice(1))
    : paise;

const SMALL_NUMBERS =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(
    ' ',
  );
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');
const SCALES: Partial<Record<string, number>> = {
  thousand: 1e3,
  lakh: 1e5,
  lac: 1e5,
  million: 1e6,
  crore: 1e7,
};

function numberOfWords(words: string[]): number | null {
  let total = 0;
  let group = 0;
  for (const word of words) {
    const scale = SCALES[word.replace(/s$/, '')];
    if (SMALL_NUMBERS.includes(word)) group += SMALL_NUMBERS.indexOf(word);
    else if (TENS.includes(word)) group += 20 + 10 * TENS.indexOf(word);
    else if (word === 'hundred') group *= 100;
    else if (scale === undefined) return null;
    else {
      total += group * scale;
      group = 0;
    }
  }
  return total + group;
}

/** Finds amounts such as "Rupees One Thousand Eighty and Fifty Paise Only". */
export function amountsInWords(text: string): Paise[] {
  const spelt = text.toLowerCase().replace(/[^a-z]+/g, ' ');
  return [...spelt.matchAll(/\b(?:rupees|rs|inr|words)((?: [a-z]+){1,30}?) only\b/g)].flatMap(
    ([, phrase = '']) => {
      const [, rupees = '', paise = ''] = /^(.*) (?:and|rupees) (?=.*pais[ae])(.*)$/.exec(phrase) ?? [
        '',
        phrase,
      ];
      const [whole, fraction] = [rupees, paise].map((part) =>
        numberOfWords(
          part.split(' ').filter((word) => !/^(and|rupees?|indian|inr|rs|pais[ae]|)$/.test(word)),
        ),
      );
      return whole && fraction !== null ? [whole * 100 + (fraction ?? 0)] : [];
    },
  );
}
