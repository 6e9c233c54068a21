import type { Actor } from '../access/actor.ts';
import { formatDay } from '../calendar/days.ts';
import { flagAboutOthers, newFlag, type Flag, type OtherClaim } from '../claims/flag.ts';
import { countedPaise, filesOf, foldBillNumber, type Line } from '../forms/form.ts';
import { unique } from '../lists.ts';
import { formatPaise, shareOf, sum, type Paise } from '../money.ts';
import type { ClaimRequest } from '../requests/request.ts';
import type { Invoice } from '../settlement/documents.ts';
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
  companyGstins: string[];
}

/** Bills round their totals to the rupee. */
const ROUNDING_PAISE = 100;
/** A bill that shows no GST may have had the standard rate added to it. */
const STANDARD_GST_PERCENT = 18;

/** The amounts on a bill whose total is sure. */
interface Bill {
  total: Paise;
  taxable: Paise | null;
  hasGst: boolean;
}

function billOf(reading: Reading | undefined): Bill | null {
  if (!reading?.isTotalSure || reading.totalPaise === null) return null;
  const { totalPaise: total, taxablePaise: taxable, showsGst } = reading;
  return { total, taxable, hasGst: showsGst || (taxable ?? total) < total };
}

const mostWithGst = ({ total, hasGst }: Bill): Paise =>
  ROUNDING_PAISE + (hasGst ? total : shareOf(total, 100 + STANDARD_GST_PERCENT, 100));

const mostWithoutGst = (bill: Bill): Paise =>
  bill.hasGst && bill.taxable !== null ? ROUNDING_PAISE + bill.taxable : mostWithGst(bill);

/** Says what some bills come to, and whether each figure includes GST. */
function amountsOn(bills: Pick<Bill, 'total' | 'taxable'>[]): string {
  const total = sum(bills.map((bill) => bill.total));
  const taxable = sum(bills.map((bill) => bill.taxable ?? bill.total));
  const isKnown = bills.every((bill) => bill.taxable !== null);
  if (taxable === total) return `${formatPaise(total)} ${isKnown ? 'and no GST' : 'with any GST'}`;
  return `${isKnown ? '' : 'at most '}${formatPaise(taxable)} without GST (${formatPaise(total)} with GST)`;
}

/** Says how the lines that share some bills ask for more than those show, or gives null if they do not. */
function excessOf(lines: Line[], bills: Bill[], dealerGstin: string | null): string | null {
  const asked = sum(lines.map(countedPaise));
  const isWithinTotal = asked <= sum(bills.map(mostWithGst));
  // A dealer without a GSTIN cannot reclaim the tax on a bill, so it is a part of the cost. One with a GSTIN
  // usually can, and adds GST to the claim's invoice as well, so the company would pay tax on the tax.
  if (dealerGstin === null ? isWithinTotal : asked <= sum(bills.map(mostWithoutGst))) return null;
  const [who, whose] =
    lines.length === 1 ? ['asks', 'its'] : ['and the lines that share its receipts ask', 'their'];
  const start = `"${lines[0]?.description ?? ''}" ${who} for ${formatPaise(asked)}`;
  const shown = `${whose} ${bills.length === 1 ? 'receipt shows' : 'receipts show'} ${amountsOn(bills)}`;
  return isWithinTotal
    ? `${start}, but ${shown}. Amounts should be without GST, unless that GST cannot be claimed back.`
    : `${start} without GST, but ${shown}.`;
}

const isOtherNumber = (typed: string, { number }: EInvoice): boolean =>
  foldBillNumber(typed) !== foldBillNumber(number);

const those = (faults: [isFault: unknown, words: string][]): string[] =>
  faults.flatMap(([isFault, words]) => (isFault ? [words] : []));

/** Says what is wrong with a QR code, whichever bill it is on. */
const faultsOfCode = ({ documentType, isIrnRight, signature }: EInvoice): string[] =>
  those([
    [documentType === 'CRN', 'is that of a credit note'],
    [!isIrnRight, 'has an IRN that does not belong to its seller and number'],
    [signature === 'INVALID', "is not signed by the portal's key"],
  ]);

function invoiceAmountFlags({ totalPaise, taxableValuePaise }: Invoice, bill: Bill | null): Flag[] {
  if (!bill || totalPaise <= mostWithGst(bill)) return [];
  if (!bill.hasGst && taxableValuePaise <= bill.total + ROUNDING_PAISE) return [];
  const asked = amountsOn([{ total: totalPaise, taxable: taxableValuePaise }]);
  return [
    newFlag('RECEIPT_MISMATCH', `The invoice asks for ${asked}, but its file shows ${amountsOn([bill])}.`),
  ];
}

function invoiceFlags(invoice: Invoice, reading: Reading): Flag[] {
  const { eInvoice } = reading;
  if (!eInvoice) return invoiceAmountFlags(invoice, billOf(reading));
  return [
    ...those([
      [eInvoice.sellerGstin !== invoice.dealerGstin, `names another seller, ${eInvoice.sellerGstin}`],
      [eInvoice.buyerGstin !== invoice.companyGstin, `names another buyer, ${eInvoice.buyerGstin}`],
      [isOtherNumber(invoice.invoiceNumber, eInvoice), `has another number, ${eInvoice.number}`],
      [eInvoice.date !== invoice.invoiceDate, `has another date, ${formatDay(eInvoice.date)}`],
      [eInvoice.documentType === 'DBN', 'is that of a debit note'],
      [
        Math.abs(eInvoice.totalPaise - invoice.totalPaise) > ROUNDING_PAISE,
        `has another total, ${formatPaise(eInvoice.totalPaise)} with GST`,
      ],
      [invoice.irn !== null && invoice.irn.toLowerCase() !== eInvoice.irn, 'has another IRN'],
    ]),
    ...faultsOfCode(eInvoice),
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
  { dealerGstin, companyGstins }: ReceiptContext,
): Flag[] {
  const judged = new Set<Line>();
  return lines.flatMap((line) => {
    const files = filesOf(line);
    const codeFaults = files.flatMap((id) => {
      const eInvoice = readingOf(id)?.eInvoice;
      if (!eInvoice) return [];
      const isForOthers =
        dealerGstin !== null && ![dealerGstin, ...companyGstins].includes(eInvoice.buyerGstin);
      const hasOtherNumber =
        files.length === 1 && line.billNumber !== null && isOtherNumber(line.billNumber, eInvoice);
      return [
        ...those([
          [isForOthers, `names another buyer, ${eInvoice.buyerGstin}`],
          [hasOtherNumber, `has another number, ${eInvoice.number}`],
        ]),
        ...faultsOfCode(eInvoice),
      ];
    });
    const flags = codeFaults.map((fault) =>
      newFlag('RECEIPT_MISMATCH', `The QR code on the receipt for "${line.description}" ${fault}.`, line),
    );
    if (judged.has(line)) return flags;
    const group = linesSharingFiles(line, lines);
    for (const member of group) judged.add(member);
    const bills = unique(group.flatMap(filesOf)).map((id) => billOf(readingOf(id)));
    // A file without a sure total could justify any amount.
    const excess = bills.every((bill) => bill !== null) ? excessOf(group, bills, dealerGstin) : null;
    return excess === null ? flags : [...flags, newFlag('RECEIPT_MISMATCH', excess, line)];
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
