import type { Actor } from '../access/actor.ts';
import { flagAboutOthers, newFlag, type Flag, type OtherClaim } from '../claims/flag.ts';
import { countedPaise, filesOf, type Line } from '../forms/form.ts';
import { unique } from '../lists.ts';
import { formatPaise, shareOf, sum, type Paise } from '../money.ts';
import type { ClaimRequest } from '../requests/request.ts';
import type { Invoice } from '../settlement/documents.ts';
import { foldCase } from '../text.ts';
import type { EInvoice, Reading } from './reading.ts';
import { isSameBill } from './similarity.ts';

/** A file of another live claim that may show one of this claim's bills. */
export interface OtherReceipt extends OtherClaim {
  reading: Reading;
}

export interface ReceiptContext {
  reader: Actor;
  /** The readings of the claim's own files. */
  readings: Reading[];
  otherReceipts: OtherReceipt[];
  dealerGstin: string | null;
  companyGstin: string | null;
}

/** Bills round their totals to the rupee. */
const ROUNDING_PAISE = 100;
/** A bill that shows no GST may have had the standard rate added to it. */
const STANDARD_GST_PERCENT = 18;

/** Gives what some bills show, and the most that they can justify. Gives null unless all of them were surely read. */
function coverOf(readings: (Reading | undefined)[]): { shown: Paise; most: Paise } | null {
  const sure = readings.flatMap((reading) =>
    reading?.isTotalSure ? [{ ...reading, paise: reading.totalPaise ?? 0 }] : [],
  );
  if (sure.length === 0 || sure.length < readings.length) return null;
  const mostOf = ({ paise, showsGst }: (typeof sure)[number]): Paise =>
    ROUNDING_PAISE + (showsGst ? paise : shareOf(paise, 100 + STANDARD_GST_PERCENT, 100));
  return { shown: sum(sure.map(({ paise }) => paise)), most: sum(sure.map(mostOf)) };
}

const isOtherNumber = (typed: string, { number }: EInvoice): boolean =>
  foldCase(typed).replace(/[\s-]/g, '') !== foldCase(number).replace(/[\s-]/g, '');

const those = (faults: [isFault: unknown, words: string][]): string[] =>
  faults.flatMap(([isFault, words]) => (isFault ? [words] : []));

const forgerySigns = ({ isIrnRight, signature }: EInvoice): string[] =>
  those([
    [!isIrnRight, 'has an IRN that does not belong to its seller and number'],
    [signature === 'INVALID', "is not signed by the portal's key"],
  ]);

function invoiceFlags(invoice: Invoice, reading: Reading): Flag[] {
  const { eInvoice } = reading;
  if (!eInvoice) {
    const cover = coverOf([reading]);
    const isCovered =
      !cover ||
      invoice.totalPaise <= cover.most ||
      (!reading.showsGst && invoice.taxableValuePaise <= cover.shown + ROUNDING_PAISE);
    return isCovered
      ? []
      : [
          newFlag(
            'RECEIPT_MISMATCH',
            `The invoice asks for ${formatPaise(invoice.totalPaise)}, but its file shows ${formatPaise(cover.shown)}.`,
          ),
        ];
  }
  return [
    ...those([
      [eInvoice.sellerGstin !== invoice.dealerGstin, `names another seller, ${eInvoice.sellerGstin}`],
      [eInvoice.buyerGstin !== invoice.companyGstin, `names another buyer, ${eInvoice.buyerGstin}`],
      [isOtherNumber(invoice.invoiceNumber, eInvoice), `has another number, ${eInvoice.number}`],
      [
        Math.abs(eInvoice.totalPaise - invoice.totalPaise) > ROUNDING_PAISE,
        `has another total, ${formatPaise(eInvoice.totalPaise)}`,
      ],
      [invoice.irn !== null && invoice.irn.toLowerCase() !== eInvoice.irn, 'has another IRN'],
    ]),
    ...forgerySigns(eInvoice),
  ].map((fault) => newFlag('RECEIPT_MISMATCH', `The invoice's QR code ${fault}.`));
}

/** Gives the lines that share a file with this one, directly or through others. One bill cannot justify each of them in full. */
function linesSharingFiles(line: Line, lines: Line[]): Line[] {
  const group = new Set([line]);
  for (const member of group)
    for (const other of lines)
      if (filesOf(other).some((id) => filesOf(member).includes(id))) group.add(other);
  return lines.filter((each) => group.has(each));
}

function expenseFlags(
  lines: Line[],
  readingOf: (attachmentId: string) => Reading | undefined,
  { dealerGstin, companyGstin }: ReceiptContext,
): Flag[] {
  const judged = new Set<Line>();
  return lines.flatMap((line) => {
    const files = filesOf(line);
    const codeFaults = files.flatMap((id) => {
      const eInvoice = readingOf(id)?.eInvoice;
      if (!eInvoice) return [];
      const isForOthers = dealerGstin !== null && ![dealerGstin, companyGstin].includes(eInvoice.buyerGstin);
      const hasOtherNumber =
        files.length === 1 && line.billNumber !== null && isOtherNumber(line.billNumber, eInvoice);
      return [
        ...those([
          [isForOthers, `names another buyer, ${eInvoice.buyerGstin}`],
          [hasOtherNumber, `has another number, ${eInvoice.number}`],
        ]),
        ...forgerySigns(eInvoice),
      ];
    });
    const flags = codeFaults.map((fault) =>
      newFlag('RECEIPT_MISMATCH', `The QR code on the receipt for "${line.description}" ${fault}.`, line),
    );
    if (judged.has(line)) return flags;
    const group = linesSharingFiles(line, lines);
    for (const member of group) judged.add(member);
    const cover = coverOf(unique(group.flatMap(filesOf)).map(readingOf));
    const asked = sum(group.map(countedPaise));
    if (!cover || asked <= cover.most) return flags;
    const who =
      group.length === 1
        ? `"${line.description}" asks`
        : `"${line.description}" and the lines that share its receipts ask`;
    return [
      ...flags,
      newFlag(
        'RECEIPT_MISMATCH',
        `${who} for ${formatPaise(asked)}, but the receipts show ${formatPaise(cover.shown)}.`,
        line,
      ),
    ];
  });
}

/** The very same file is left to DUPLICATE_FILE. */
const isCopy = (one: Reading, other: Reading): boolean =>
  one.sha256 !== other.sha256 && isSameBill(one, other);

function similarFlags(lines: Line[], { reader, readings, otherReceipts }: ReceiptContext): Flag[] {
  const lineOf = ({ attachmentId }: Reading): Line | undefined =>
    lines.find((line) => filesOf(line).includes(attachmentId));
  return readings.flatMap((reading, position) => {
    const line = lineOf(reading);
    const which = line ? `The receipt for "${line.description}"` : 'An attached file';
    const elsewhere = otherReceipts.filter((other) => isCopy(reading, other.reading));
    // A second photo on the same line, or on none, is only a retake.
    const twin =
      line &&
      readings
        .slice(0, position)
        .filter((other) => isCopy(reading, other))
        .map(lineOf)
        .find((other) => other && other !== line);
    return [
      ...flagAboutOthers(
        reader,
        elsewhere,
        newFlag('SIMILAR_RECEIPT', `${which} looks like a bill on another live claim.`, line),
      ),
      ...(twin
        ? [newFlag('SIMILAR_RECEIPT', `${which} looks like the one for "${twin.description}".`, line)]
        : []),
    ];
  });
}

export function receiptFlags({ claim: { invoice }, forms }: ClaimRequest, context: ReceiptContext): Flag[] {
  const readings = new Map(context.readings.map((reading) => [reading.attachmentId, reading]));
  if (readings.size === 0) return [];
  const lines = (forms.COMPLETION?.lines ?? []).filter(
    (line) => countedPaise(line) > 0 && filesOf(line).length > 0,
  );
  const invoiceReading = readings.get(invoice?.attachmentId ?? '');
  return [
    ...expenseFlags(lines, (id) => readings.get(id), context),
    ...(invoice && invoiceReading ? invoiceFlags(invoice, invoiceReading) : []),
    ...similarFlags(lines, context),
  ];
}
