import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { NO_FACTS } from '../../domain/receipts/facts.ts';
import { factsOfPages, withEInvoice, type EInvoice } from '../../domain/receipts/reading.ts';
import { wordsOfBill } from '../../domain/receipts/similarity.ts';
import { clearWordsIn, linesOfText, type BillLine } from '../../domain/receipts/text.ts';
import { totalOf } from '../../domain/receipts/total.ts';
import { eInvoiceIn } from './e-invoice.ts';
import type { ReaderOrder, ReaderOutcome } from './in-child-process.ts';
import type { Sizing } from './ocr.ts';
import {
  decodePicture,
  evenlyLit,
  imageOf,
  pictureHashOf,
  pixelsOf,
  previewOf,
  turned,
  withoutMargins,
  type Picture,
} from './pictures.ts';
import { qrCodesIn } from './qr-codes.ts';

/** A PDF with less text than this is a scan, perhaps with a scanner's stamp on it. */
const MIN_OWN_WORDS = 8;
/** A picture with fewer clear words than this may be on its side or upside down. */
const MIN_CLEAR_WORDS = 6;

const PLAIN: Sizing = { zoom: 1, stretch: 1 };
/** OCR makes different mistakes on wider or smaller letters. These are tried in turn until a total is confirmed. */
const SECOND_OPINIONS: Sizing[] = [
  { zoom: 1, stretch: 1.4 },
  { zoom: 0.7, stretch: 1 },
];

interface ReadPage {
  upright: Picture;
  /** The text from each attempt at OCR. */
  transcripts: BillLine[][];
}

async function readPicture(picture: Picture): Promise<ReadPage> {
  const { recognise } = await import('./ocr.ts');
  const ink = await pixelsOf(withoutMargins(await evenlyLit(picture)));
  let best = { degrees: 0, ink, lines: await recognise(ink, PLAIN) };
  for (const degrees of [90, 270, 180]) {
    if (clearWordsIn(best.lines) >= MIN_CLEAR_WORDS) break;
    const other = await pixelsOf(imageOf(ink).rotate(degrees).greyscale());
    const lines = await recognise(other, PLAIN);
    if (clearWordsIn(lines) > clearWordsIn(best.lines) + 1) best = { degrees, ink: other, lines };
  }
  const transcripts = [best.lines];
  for (const sizing of clearWordsIn(best.lines) > 1 ? SECOND_OPINIONS : []) {
    if (totalOf(...transcripts) !== null) break;
    transcripts.push(await recognise(best.ink, sizing));
  }
  return { upright: await turned(picture, best.degrees), transcripts };
}

async function eInvoicesOn(pictures: Picture[], portalKeys: string[]): Promise<EInvoice[]> {
  const codes: string[] = [];
  for (const picture of pictures) codes.push(...(await qrCodesIn(picture)));
  return unique(codes).flatMap((code) => eInvoiceIn(code, portalKeys) ?? []);
}

/** Reads a PDF's own text, or else its pictures by OCR. An e-invoice's QR code outranks both. */
export async function readReceipt({
  bytes,
  contentType,
  today,
  portalKeys,
}: ReaderOrder): Promise<ReaderOutcome> {
  const pdf =
    contentType === 'application/pdf' ? await (await import('./pdf-pages.ts')).pdfPages(bytes) : null;
  const pictures = pdf ? [] : [await decodePicture(Buffer.from(bytes), contentType)];
  for (const page of pdf?.slice(0, LIMITS.receiptScannedPages) ?? []) pictures.push(await page.picture());
  const ownText = pdf?.map(({ text }) => linesOfText(text)) ?? [];
  const hasOwnText = clearWordsIn(ownText.flat()) >= MIN_OWN_WORDS;
  const scanned: ReadPage[] = [];
  for (const picture of hasOwnText ? [] : pictures) scanned.push(await readPicture(picture));

  const cover = scanned[0]?.upright ?? pictures[0];
  if (!cover) return { problem: 'It has no pages', preview: null };
  const pages = hasOwnText ? ownText.map((lines) => [lines]) : scanned.map(({ transcripts }) => transcripts);
  const [eInvoice = null, another] = await eInvoicesOn(pictures, portalKeys);
  const facts = another || pages.length < (pdf?.length ?? 0) ? NO_FACTS : factsOfPages(pages, today);
  const isOneEInvoice = eInvoice !== null && !another;
  const words = wordsOfBill(pages.flat(2));
  const findings = {
    ...(isOneEInvoice ? withEInvoice(facts, eInvoice, pages) : facts),
    source: isOneEInvoice ? ('QR_CODE' as const) : hasOwnText ? ('PDF_TEXT' as const) : ('OCR' as const),
    eInvoice: isOneEInvoice ? eInvoice : null,
    pictureHash: hasOwnText ? null : await pictureHashOf(cover),
    words,
  };
  return { findings, preview: await previewOf(cover) };
}
