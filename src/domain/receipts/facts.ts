import { addYears, isDay, type Day } from '../calendar/days.ts';
import { groupBy } from '../lists.ts';
import type { Paise } from '../money.ts';
import { gstinError } from '../people/gstin.ts';
import { taxableOf } from './taxable.ts';
import { CERTAIN, confidenceAt, textOfLine, type BillLine } from './text.ts';
import { totalOf } from './total.ts';

/** What a bill says. Each fact is null where it could not be read with confidence. */
export interface BillFacts {
  totalPaise: Paise | null;
  /** True if a flag may rest on the total. It is false where the file may hold another bill that was not read. */
  isTotalSure: boolean;
  /** The total without GST and cess. It is the total itself only on a bill that has no GST. */
  taxablePaise: Paise | null;
  showsGst: boolean;
  date: Day | null;
  /** Such as `14:05`. It only serves to tell bills apart. */
  time: string | null;
  billNumber: string | null;
  /** The seller's GSTIN, never the buyer's. */
  gstin: string | null;
  vendor: string | null;
  irn: string | null;
}

export const NO_FACTS: BillFacts = {
  totalPaise: null,
  isTotalSure: false,
  taxablePaise: null,
  showsGst: false,
  date: null,
  time: null,
  billNumber: null,
  gstin: null,
  vendor: null,
  irn: null,
};

/**
 * Gives the first capture group of each match that OCR was confident of. A match is left out if `isSkipped`
 * matches the text before it on its line, such as "Due" before a date.
 */
function matchesIn(lines: BillLine[], pattern: RegExp, minConfidence: number, isSkipped?: RegExp): string[] {
  return lines.flatMap((line) => {
    const text = textOfLine(line);
    return [...text.matchAll(pattern)].flatMap(({ 0: whole, 1: found = '', index }) =>
      !isSkipped?.test(text.slice(0, index + whole.length - found.length)) &&
      confidenceAt(line, index + whole.lastIndexOf(found), found.length) >= minConfidence
        ? [found]
        : [],
    );
  });
}

/** Gives the value that comes most often, or null if two come equally often. */
function commonest(values: string[]): string | null {
  const [first, second] = [...groupBy(values, (value) => value).values()].sort(
    (one, other) => other.length - one.length,
  );
  return first && first.length > (second?.length ?? 0) ? (first[0] ?? null) : null;
}

const MONTH_NAMES = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const MONTH = `(?:${MONTH_NAMES.join('|')})[a-z]{0,6}`;
const YEAR = '(?:20\\d\\d|\\d\\d)';
const DATE = new RegExp(
  `(?<![\\w/.-])(\\d\\d?([/.-])\\d\\d?\\2${YEAR}|20\\d\\d[/-]\\d\\d[/-]\\d\\d|\\d\\d?(?:st|nd|rd|th)?[ /-]?${MONTH}[ ,/'-]*${YEAR}|${MONTH} \\d\\d?,? 20\\d\\d)(?![\\w/-]|[.:]\\d)`,
  'gi',
);
const OTHER_DATE =
  /(due|valid|expir|till|until|before|ack|order|deliver|event|check.?(in|out)|period|\bpo\b)[^\d]*$/i;
const OLDEST_YEARS = 15;

/** The day comes before the month, as in India, unless that is no date. */
function dayFromPrinted(printed: string): Day | null {
  const parts =
    printed
      .toLowerCase()
      .replace(/(?<=\d)(st|nd|rd|th)/, '')
      .match(/\d+|[a-z]+/g) ?? [];
  const [first = 0, second = 0, third = 0] = parts.map(
    (part) => MONTH_NAMES.indexOf(part.slice(0, 3)) + 1 || Number(part),
  );
  const isMonthFirst = /^[a-z]/.test(parts[0] ?? '') || (second > 12 && first <= 12);
  const [year, month, day] =
    first > 31 ? [first, second, third] : isMonthFirst ? [third, first, second] : [third, second, first];
  const text = [year < 100 ? 2000 + year : year, month, day]
    .map((part) => String(part).padStart(2, '0'))
    .join('-');
  return isDay(text) ? text : null;
}

function dateIn(lines: BillLine[], today: Day): Day | null {
  const days = matchesIn(lines, DATE, 70, OTHER_DATE).flatMap((printed) => dayFromPrinted(printed) ?? []);
  return commonest(days.filter((day) => day >= addYears(today, -OLDEST_YEARS) && day <= addYears(today, 1)));
}

const TIME = /(?<![\d:])([0-2]?\d:[0-5]\d)(?::[0-5]\d)?(?![\d:])/g;
const BILL_NUMBER =
  /\b(?:(?:invoice|inv|bill|receipt|rcpt|memo|doc(?:ument)?)\.? ?(?:no\b|num(?:ber)?\b|#)[\s.:#©-]*|(?:invoice|bill|receipt) ?: ?)([A-Z\d][A-Z\d/-]{0,30})(?![\w.])/gi;

function billNumberIn(lines: BillLine[]): string | null {
  const numbers = matchesIn(lines, BILL_NUMBER, 75, /(way|ref|order)\W*\w+\W*\w*\W*$/i);
  return commonest(
    numbers.filter((number) => /\d/.test(number) && !/^\d\d?[/-]\d\d?[/-]\d{2,4}$/.test(number)),
  );
}

const AS_DIGIT: Partial<Record<string, string>> = { O: '0', I: '1', L: '1', Z: '2', S: '5', B: '8' };
const AS_LETTER: Partial<Record<string, string>> = { 0: 'O', 1: 'I', 2: 'Z', 5: 'S', 8: 'B' };
const GSTIN_SHAPE = '99AAAAA9999A9A.';

/**
 * Finds the seller's GSTIN. OCR confuses letters with digits, but each position of a GSTIN takes only one of the
 * two, so such mistakes can be mended. The check digit catches other mistakes.
 */
function gstinIn(lines: BillLine[]): string | null {
  const texts = lines.map((line) => textOfLine(line).toUpperCase());
  const buyerFrom = texts.findIndex((text) =>
    /\b(BILL(ED)? TO|BUYER|CUSTOMER|CONSIGNEE|SHIP TO|PARTY)\b/.test(text),
  );
  const printed =
    texts
      .slice(0, buyerFrom < 0 ? undefined : buyerFrom)
      .join(' ')
      .match(/\b(?=\w*\d)[A-Z\d]{15}\b/g) ?? [];
  // The seller's comes first. If that one is misread, the next must not take its place.
  const [first = ''] = printed.filter((text) => /[A-Z]{3}/.test(text));
  const mended = first.replace(
    /./g,
    (symbol, at: number) =>
      (GSTIN_SHAPE[at] === '9' ? AS_DIGIT[symbol] : GSTIN_SHAPE[at] === 'A' ? AS_LETTER[symbol] : symbol) ??
      symbol,
  );
  return [first, mended].find((gstin) => gstinError(gstin) === null) ?? null;
}

const HEADING = /invoice|\bbill\b|receipt|\bmemo\b|original|duplicate|welcome|estimate|\bcopy\b/i;
const TRADE =
  /\b(ltd|limited|llp|pvt|bhd|inc|co|company|sons|bros|enterprises?|trad(ers|ing)|stores?|agenc(y|ies)|hotel|restaurant|caterers|printers|services|industries|mart)\b/i;

/** The seller's name stands at the top. It is taken if it is the first line, or names a kind of business. */
function vendorIn(lines: BillLine[]): string | null {
  const top = lines
    .filter((line) => /[a-z]{3}/i.test(textOfLine(line)) && !HEADING.test(textOfLine(line)))
    .slice(0, 3);
  const line = top.find((each) => TRADE.test(textOfLine(each))) ?? top[0] ?? [];
  const name = textOfLine(line);
  return /^[^\d:]{4,80}$/.test(name) && line.every(({ confidence }) => confidence >= 85) ? name : null;
}

/** Each transcript is the whole text of the same bill. There are several if OCR was tried more than once. */
export function billFactsOf(transcripts: BillLine[][], today: Day): BillFacts {
  const lines = transcripts.flat();
  const total = totalOf(...transcripts);
  const firstOf = (find: (lines: BillLine[]) => string | null): string | null =>
    transcripts.map(find).find(Boolean) ?? null;
  return {
    totalPaise: total,
    isTotalSure: total !== null,
    taxablePaise: total === null ? null : taxableOf(transcripts, total),
    showsGst: lines
      .map(textOfLine)
      .some(
        (text) =>
          /(\b[csi]|ut|\b)gst\b.*\d|\binc(l|\b).*\b(tax|gst)/i.test(text) &&
          !/extra|gst (no|reg)/i.test(text),
      ),
    date: dateIn(lines, today),
    time: commonest(matchesIn(lines, TIME, 70).map((time) => time.padStart(5, '0'))),
    billNumber: billNumberIn(lines),
    gstin: firstOf(gstinIn),
    vendor: firstOf(vendorIn),
    // An IRN has no check digit that would reveal a misread character, so it is taken only from a PDF's own text.
    irn: commonest(matchesIn(lines, /\bIRN\W*([\da-f]{64})\b/gi, CERTAIN))?.toLowerCase() ?? null,
  };
}
