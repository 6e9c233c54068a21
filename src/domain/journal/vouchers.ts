import type { JournalAccount, VoucherKind } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { Paise } from '../money.ts';
import type { Invoice } from '../settlement/documents.ts';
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
