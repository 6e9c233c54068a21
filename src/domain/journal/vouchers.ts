import type { JournalAccount, VoucherKind } from '../../../models/vocabulary.ts';
import { dayOf, monthOf, type Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import { formatPaise, sum, type Paise } from '../money.ts';
import { nettedFrom, nettingsOf, standingInvoices, type Payment } from '../payments/payment.ts';
import { invoiceSettledBy, type CreditNote, type Invoice } from '../settlement/documents.ts';
import { ratesOf } from '../settlement/gst.ts';
import { tdsOn } from '../tax/tds.ts';
import { bookingDayOf } from './booking-day.ts';

export interface VoucherLine {
  account: JournalAccount;
  /** A debit is positive, and a credit negative. */
  amountPaise: Paise;
}

/** The part of a voucher's line for the dealer that belongs to one invoice or recovery. A debit is positive. */
export interface Bill {
  /** For a recovery, this is the recovery's number. */
  invoiceNumber: string;
  /** A dealer may use a number again in another year, so the date tells two bills apart. A recovery has none. */
  invoiceDate?: Day;
  amountPaise: Paise;
}

/** What the books and the invoice register say of an invoice, apart from its amounts. */
export interface BookedInvoice extends Pick<
  Invoice,
  'invoiceNumber' | 'invoiceDate' | 'dealerGstin' | 'companyGstin' | 'irn'
> {
  requestNumber: string;
  gstRates: number[];
}

/** One entry of the journal. Its lines add up to zero, and it never changes. */
export interface Voucher {
  voucherId: string;
  kind: VoucherKind;
  /** The date of its document or payment. */
  date: Day;
  /** The day on which it is in the books. */
  bookedOn: Day;
  /** The code and name are those of that time. The dealer's accounts are named after its ledger. */
  dealer: { userId: string; code: string; name: string };
  /** The dealer reads it in its ledger, so it must hold nothing that is for staff only. */
  narration: string;
  /** The bank's reference or the credit note's number, as it was booked. */
  reference?: string | null;
  /** The id of the claim, the payment or the recovery that it is for. */
  sourceId: string;
  /** Only the vouchers of an invoice and of its void have it. */
  invoice: BookedInvoice | null;
  /** The budget of its line for the expense. */
  budgetCode: string | null;
  /** They add up to the line for the dealer. */
  bills: Bill[];
  lines: VoucherLine[];
}

export interface StoredVoucher extends Voucher {
  /** Tally knows a voucher by this. It is random, because another installation may use the same `voucherId`. */
  remoteId: string;
  /** What it adds to the dealer's ledger. An index has this copy, so a balance is added up without reading a voucher. */
  owedPaise?: Paise | null;
}

/** Gives the bills of a voucher that is about one invoice or recovery. */
export const billsOf = (
  { invoiceNumber, invoiceDate }: Omit<Bill, 'amountPaise'>,
  lines: VoucherLine[],
): Bill[] =>
  lines
    .filter(({ account }) => account === 'dealer')
    .map(({ amountPaise }) => ({ invoiceNumber, ...(invoiceDate && { invoiceDate }), amountPaise }));

/** Gives the bills of one of a voucher's lines for the dealer. Only a netting has two: a debit and a credit. */
export function billsOfLine({ bills, lines }: Voucher, line: VoucherLine): Bill[] {
  const isAlone = lines.filter(({ account }) => account === 'dealer').length === 1;
  return bills.filter(({ amountPaise }) => isAlone || amountPaise > 0 === line.amountPaise > 0);
}

export const linesOf = (amounts: Partial<Record<JournalAccount, Paise>>): VoucherLine[] =>
  Object.entries(amounts)
    .filter(([, amountPaise]) => amountPaise !== 0)
    .map(([account, amountPaise]) => ({ account: account as JournalAccount, amountPaise }));

/** A voucher is made for its own date. If that is closed when the voucher is saved, `inOpenPeriod` moves it. */
export const dated = (date: Day): Pick<Voucher, 'date' | 'bookedOn'> => ({ date, bookedOn: date });

/** A reversal is never dated before the day on which its original was booked. */
export const reversalOf = (voucher: Voucher, day: Day, suffix = ''): Voucher => ({
  ...voucher,
  voucherId: `${voucher.voucherId}-R${suffix}`,
  kind: 'REVERSAL',
  ...dated(day > voucher.bookedOn ? day : voucher.bookedOn),
  narration: `Reversal of ${voucher.voucherId}: ${voucher.narration}`,
  bills: voucher.bills.map((bill) => ({ ...bill, amountPaise: -bill.amountPaise })),
  lines: voucher.lines.map(({ account, amountPaise }) => ({ account, amountPaise: -amountPaise })),
});

/** Gives the id of the voucher that this one reverses, or null if it is no reversal. */
export const reversedIdOf = ({ kind, voucherId }: Pick<Voucher, 'kind' | 'voucherId'>): string | null =>
  kind === 'REVERSAL' ? voucherId.replace(/-R\d*$/, '') : null;

/**
 * Moves a voucher out of the closed days. `originalDay` is the day on which a reversal's original is in the books. That
 * may be later than its date, if a period was closed then and has been reopened since.
 */
export function inOpenPeriod(voucher: Voucher, closedThrough: Day | null, originalDay?: Day): Voucher {
  const day = originalDay !== undefined && originalDay > voucher.bookedOn ? originalDay : voucher.bookedOn;
  return { ...voucher, bookedOn: bookingDayOf(day, closedThrough) };
}

type Content = Pick<Voucher, 'kind' | 'date' | 'bookedOn' | 'narration' | 'reference' | 'lines'>;

const invoiceContent = (invoice: Invoice): Content => ({
  kind: 'INVOICE',
  date: invoice.invoiceDate,
  bookedOn: invoice.bookedOn,
  narration: `Invoice ${invoice.invoiceNumber}`,
  lines: linesOf({
    expense: invoice.taxableValuePaise,
    cgst: invoice.cgstPaise,
    sgst: invoice.sgstPaise,
    utgst: invoice.utgstPaise,
    igst: invoice.igstPaise,
    roundOff: invoice.roundOffPaise ?? 0,
    dealer: tdsOn(invoice) - invoice.totalPaise,
    tds: -tdsOn(invoice),
  }),
});

function bookedInvoice(invoice: Invoice, requestNumber: string): BookedInvoice {
  const { invoiceNumber, invoiceDate, dealerGstin, companyGstin, irn } = invoice;
  return {
    requestNumber,
    invoiceNumber,
    invoiceDate,
    dealerGstin,
    companyGstin,
    gstRates: ratesOf(invoice),
    irn,
  };
}

/** Books the tax of an invoice whose own voucher, from before data format 5, has none. */
export const lateTdsVoucher = (invoice: Voucher, tdsPaise: Paise, day: Day): Voucher => ({
  voucherId: `${invoice.voucherId}-TDS`,
  kind: 'TDS',
  ...dated(day > invoice.bookedOn ? day : invoice.bookedOn),
  dealer: invoice.dealer,
  sourceId: invoice.sourceId,
  narration: `TDS on ${invoice.narration}`,
  invoice: null,
  budgetCode: null,
  bills: invoice.bills.map((bill) => ({ ...bill, amountPaise: tdsPaise })),
  lines: linesOf({ dealer: tdsPaise, tds: -tdsPaise }),
});

/** A note settles what the invoice's tax has left. */
const creditNoteContent = ({ creditNoteNumber, date, amountPaise, tdsPaise = 0 }: CreditNote): Content => ({
  kind: 'CREDIT_NOTE',
  ...dated(date),
  narration: `Credit note ${creditNoteNumber}`,
  reference: creditNoteNumber,
  lines: linesOf({ dealer: amountPaise - tdsPaise, creditNotes: tdsPaise - amountPaise }),
});

/**
 * Gives the vouchers for a claim's invoices and for the credit notes that were recorded by hand, with a reversal
 * for each that was voided. A payment run books its own credit notes. An id ends in the document's position among
 * the claim's documents of that kind, so calling this again gives the same ids.
 */
export function claimVouchers(
  { requestId, requestNumber }: { requestId: string; requestNumber: string },
  {
    dealer: { userId, code, name },
    budgetCode,
    invoice,
    creditNote,
    voided,
  }: Pick<Claim, 'dealer' | 'budgetCode' | 'invoice' | 'creditNote' | 'voided'>,
  zone: string,
): Voucher[] {
  const counts = { INV: 0, CN: 0 };
  const history = [...voided, { invoice, creditNote, voidedAt: null }];
  return history.flatMap((documents, position) => {
    const billed = invoiceSettledBy({ invoice, voided }, position);
    const vouchersOf = (prefix: keyof typeof counts, content: Content): Voucher[] => {
      const voucher = {
        ...content,
        voucherId: `${prefix}-${requestNumber}-${++counts[prefix]}`,
        dealer: { userId, code, name },
        narration: `${content.narration} for ${requestNumber}`,
        sourceId: requestId,
        ...(billed && prefix === 'INV'
          ? { invoice: bookedInvoice(billed, requestNumber), budgetCode }
          : { invoice: null, budgetCode: null }),
        bills: billsOf(billed ?? { invoiceNumber: '' }, content.lines),
      };
      return documents.voidedAt ? [voucher, reversalOf(voucher, dayOf(documents.voidedAt, zone))] : [voucher];
    };
    const isByHand = documents.creditNote?.paymentId === undefined;
    return [
      ...(documents.invoice ? vouchersOf('INV', invoiceContent(documents.invoice)) : []),
      ...(documents.creditNote && isByHand ? vouchersOf('CN', creditNoteContent(documents.creditNote)) : []),
    ];
  });
}

/** A payment is booked again for each correction of its date, each time under another id. */
function voucherIdOf({ paymentNumber, entries }: Payment): string {
  const days = entries.flatMap(({ kind, date, paidOn }) => (kind === 'PAYMENT' ? date : (paidOn ?? [])));
  const moves = days.filter((day, position) => position > 0 && day !== days[position - 1]).length;
  return moves === 0 ? `PAY-${paymentNumber}` : `PAY-${paymentNumber}-C${moves}`;
}

export function paymentVoucher(payment: Payment): Voucher {
  const { paymentId, paymentNumber, method, date, reference, dealer, invoices } = payment;
  const nettedPaise = nettedFrom(invoices);
  const netPaise = sum(invoices.map(({ totalPaise, tdsPaise }) => totalPaise - tdsPaise)) - nettedPaise;
  // No money moves then, but the voucher must still set the invoices' bills against those of the recoveries.
  const isNettedWhole = netPaise === 0 && nettedPaise > 0;
  const isByBank = method === 'BANK';
  const what = isByBank ? 'Payment' : 'Credit note';
  const paidFor =
    invoices.length > 5
      ? `${invoices.length} claims`
      : invoices.map(({ requestNumber }) => requestNumber).join(', ');
  return {
    voucherId: voucherIdOf(payment),
    kind: isNettedWhole ? 'NETTING' : isByBank ? 'PAYMENT' : 'CREDIT_NOTE',
    ...dated(date),
    dealer: { userId: dealer.userId, code: dealer.code, name: dealer.name },
    narration: `${what} ${reference ?? paymentNumber} for ${paidFor}${nettedPaise > 0 ? `, less ${formatPaise(nettedPaise)} recovered` : ''}`,
    reference,
    sourceId: paymentId,
    invoice: null,
    budgetCode: null,
    // An invoice that tax took whole opened no bill.
    bills: [
      ...invoices.flatMap(({ invoiceNumber, invoiceDate, totalPaise, tdsPaise }) =>
        totalPaise > tdsPaise ? { invoiceNumber, invoiceDate, amountPaise: totalPaise - tdsPaise } : [],
      ),
      ...nettingsOf(invoices).map(({ recoveryNumber, amountPaise }) => ({
        invoiceNumber: recoveryNumber,
        amountPaise: -amountPaise,
      })),
    ],
    lines: isNettedWhole
      ? [...linesOf({ dealer: nettedPaise }), ...linesOf({ dealer: -nettedPaise })]
      : linesOf({ dealer: netPaise, [isByBank ? 'bank' : 'creditNotes']: -netPaise }),
  };
}

/** Gives the voucher that undoes the payment of the invoices which were reversed between `before` and `after`. */
export function paymentReversal(before: Payment, after: Payment, day: Day): Voucher {
  const [earlier, later] = [standingInvoices(before), standingInvoices(after)];
  const reversed = earlier.filter(
    ({ requestId }) => !later.some((invoice) => invoice.requestId === requestId),
  );
  const part = paymentVoucher({ ...before, invoices: reversed });
  return reversalOf(part, day, String(before.invoices.length - earlier.length + 1));
}

/** A month that has ended has been reported. So what undoes or corrects an entry in it is booked today. */
export const dayOfCorrection = (day: Day, today: Day): Day => (monthOf(day) < monthOf(today) ? today : day);

/** Gives the vouchers that move a payment to its corrected date: the reversal of the earlier one, and a new one. */
export function paymentCorrection(before: Payment, after: Payment, today: Day): Voucher[] {
  if (before.date === after.date) return [];
  const voucher = paymentVoucher(after);
  return [
    reversalOf(paymentVoucher(before), dayOfCorrection(before.date, today)),
    {
      ...voucher,
      ...dated(dayOfCorrection(after.date, today)),
      narration: `${voucher.narration}, paid on ${after.date}`,
    },
  ];
}
