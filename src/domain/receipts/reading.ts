import type { ReadingSource, ReadingStatus, SignatureState } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import { unique } from '../lists.ts';
import type { Paise } from '../money.ts';
import type { Attachment } from '../requests/attachments.ts';
import { billFactsOf, NO_FACTS, type BillFacts } from './facts.ts';
import { confirmedTaxableOf } from './taxable.ts';
import type { BillLine } from './text.ts';

/** What the QR code of an e-invoice says. */
export interface EInvoice {
  sellerGstin: string;
  buyerGstin: string;
  /** `INV`, or `CRN` or `DBN` for a credit or debit note. A reading from before data format 5 does not say. */
  documentType?: string;
  number: string;
  date: Day;
  totalPaise: Paise;
  irn: string;
  /** True if the IRN is the hash of the seller, year, kind and number. Anyone can compute that. */
  isIrnRight: boolean;
  /** Only a verified signature shows that the portal registered the invoice. */
  signature: SignatureState;
}

/** What was found in a file. */
export interface Findings extends BillFacts {
  source: ReadingSource | null;
  eInvoice: EInvoice | null;
  /**
   * A hash of how the bill looks. It is null for a PDF with text of its own, because all such bills from one shop
   * look nearly the same.
   */
  pictureHash: string | null;
  /** Some of the bill's words, to tell one shop from another. */
  words: string[];
}

export const NO_FINDINGS: Findings = {
  ...NO_FACTS,
  source: null,
  eInvoice: null,
  pictureHash: null,
  words: [],
};

/** What was read from an attachment. It is only a suggestion: it changes no amount, and refuses nothing. */
export interface Reading extends Findings {
  attachmentId: string;
  requestId: string;
  status: ReadingStatus;
  /** Why the file is unreadable. */
  problem: string | null;
  /** True for a file of a claim that its dealer may see. Only such files are compared. */
  isEvidence: boolean;
  sha256: string;
  attempts: number;
  /** The number of the reader that last took the file. If that was cut off, the same reader takes it again. */
  reader?: number;
  /** Keys for finding duplicates: another file that may show the same bill has at least one of them in common. */
  fingerprints: string[];
}

const isReadableType = (contentType: string): boolean =>
  contentType === 'application/pdf' || contentType.startsWith('image/');

export function newReading(
  { attachmentId, requestId, contentType, sha256, staffOnly }: Attachment,
  isOfClaim: boolean,
): Reading {
  const state = isReadableType(contentType)
    ? { status: 'PENDING' as const, problem: null }
    : { status: 'UNREADABLE' as const, problem: 'Only PDFs and pictures are read.' };
  return {
    ...NO_FINDINGS,
    ...state,
    attachmentId,
    requestId,
    sha256,
    isEvidence: isOfClaim && !staffOnly,
    attempts: 0,
    fingerprints: [],
  };
}

/** Gives the transcripts of a whole file: the first of every page, then the second of every page that has one. */
const joined = (pages: BillLine[][][]): BillLine[][] =>
  Array.from({ length: Math.max(0, ...pages.map(({ length }) => length)) }, (_transcript, attempt) =>
    pages.flatMap((transcripts) => transcripts[attempt] ?? []),
  );

/**
 * A QR code is exact, so what it says replaces what was read. It holds no taxable value, so that comes from the
 * printed text, if the text agrees with the code's total.
 */
export function withEInvoice(
  facts: BillFacts,
  { sellerGstin, number, date, totalPaise, irn }: EInvoice,
  pages: BillLine[][][],
): BillFacts {
  // An e-invoice on which no GST was found has been read badly, so its total must not pass for its taxable value.
  const isAgreed = facts.totalPaise === totalPaise && facts.showsGst;
  return {
    ...facts,
    gstin: sellerGstin,
    billNumber: number,
    date,
    totalPaise,
    irn,
    isTotalSure: true,
    taxablePaise: isAgreed ? facts.taxablePaise : confirmedTaxableOf(joined(pages), totalPaise),
    showsGst: true,
  };
}

/**
 * Gives the facts of a whole file, from the transcripts of each of its pages. It gives none if the pages seem to
 * be separate bills: their bill numbers differ, or their totals differ and no common number ties them together.
 */
export function factsOfPages(pages: BillLine[][][], today: Day): BillFacts {
  const ofPages = pages.map((transcripts) => billFactsOf(transcripts, today));
  const [first = NO_FACTS] = ofPages;
  if (ofPages.length <= 1) return first;
  const distinct = (fact: 'totalPaise' | 'billNumber'): number =>
    unique(ofPages.flatMap((facts) => facts[fact] ?? [])).length;
  if (
    distinct('billNumber') > 1 ||
    (distinct('totalPaise') > 1 && ofPages.some(({ billNumber }) => billNumber === null))
  )
    return NO_FACTS;
  const whole = billFactsOf(joined(pages), today);
  // A page without a bill number may be another bill that could not be read, so the total is then not sure.
  return {
    ...whole,
    isTotalSure: whole.isTotalSure && ofPages.every(({ billNumber }) => billNumber !== null),
  };
}
