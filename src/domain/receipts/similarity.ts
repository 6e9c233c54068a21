import { unique } from '../lists.ts';
import type { BillFacts } from './facts.ts';
import type { Findings } from './reading.ts';
import type { BillLine } from './text.ts';

// Two photos of one bill have different bytes, while two different bills from one till look almost the same. So
// bills are compared by what they say. Their pictures are compared only if too little was read to decide.

const KEPT_WORDS = 40;
const MIN_SHARED_WORDS = 0.5;
/**
 * A picture's hash is cut into this many bands, and each band is indexed. Two hashes that differ in fewer bits
 * than this must have a whole band in common, so an exact lookup finds every near match.
 */
const BANDS = 8;

export const wordsOfBill = (lines: BillLine[]): string[] =>
  unique(
    lines
      .flat()
      .filter(({ text, confidence }) => confidence >= 75 && /^[a-z]{4,20}$/i.test(text))
      .map(({ text }) => text.toLowerCase()),
  ).slice(0, KEPT_WORDS);

/** Gives the bill number in a form for comparing. Symbols that OCR confuses, such as O and 0, are made the same. */
const billKeyOf = ({ billNumber }: BillFacts): string | null =>
  billNumber
    ?.toUpperCase()
    .replace(/[^A-Z\d]/g, '')
    .replace(/O/g, '0')
    .replace(/[IL]/g, '1')
    .replace(/S/g, '5') ?? null;

/** A band has 32 bits, which keeps chance matches among millions of files rare. */
const bandsOf = (hash: string): string[] =>
  Array.from({ length: BANDS }, (_band, index) => `picture ${index} ${hash.slice(8 * index, 8 * index + 8)}`);

export function receiptFingerprintsOf(findings: Findings): string[] {
  const { totalPaise, date, time, irn, pictureHash } = findings;
  const bill = billKeyOf(findings);
  const pairs = {
    irn: [irn],
    'bill-total': [bill, totalPaise],
    'bill-date': [bill, date],
    'time-total': [date, time, totalPaise],
  };
  return [
    ...Object.entries(pairs).flatMap(([kind, parts]) =>
      parts.includes(null) ? [] : [`${kind} ${parts.join(' ')}`],
    ),
    ...(pictureHash ? bandsOf(pictureHash) : []),
  ];
}

const bitsApart = (one: string, other: string): number =>
  (BigInt(`0x${one}`) ^ BigInt(`0x${other}`)).toString(2).replaceAll('0', '').length;

function isSameShop(one: Findings, other: Findings): boolean {
  if (one.gstin && other.gstin) return one.gstin === other.gstin;
  const shared = one.words.filter((word) => other.words.includes(word)).length;
  return shared >= 3 && shared >= MIN_SHARED_WORDS * Math.min(one.words.length, other.words.length);
}

export function isSameBill(one: Findings, other: Findings): boolean {
  if (one.irn && other.irn) return one.irn === other.irn;
  const factsOf = (findings: Findings): unknown[] => [
    billKeyOf(findings),
    findings.time,
    findings.date,
    findings.totalPaise,
  ];
  const theirs = factsOf(other);
  const verdicts = factsOf(one).map((fact, position) =>
    fact === null || theirs[position] === null ? null : fact === theirs[position],
  );
  if (verdicts.includes(false)) return false;
  const [bill, time, date, total] = verdicts;
  const saysTheSame = bill ? Boolean(date ?? total) : Boolean(time && date && total);
  if (saysTheSame) return isSameShop(one, other);
  return (
    one.pictureHash !== null &&
    other.pictureHash !== null &&
    bitsApart(one.pictureHash, other.pictureHash) < BANDS
  );
}
