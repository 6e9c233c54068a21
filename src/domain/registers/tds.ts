import type { Day } from '../calendar/days.ts';
import type { Voucher } from '../journal/vouchers.ts';
import type { Paise } from '../money.ts';
import type { Deduction } from '../tax/tds.ts';

interface RegisteredInvoice {
  requestId: string;
  requestNumber: string;
  dealerCode: string;
  dealerName: string;
  invoiceNumber: string;
  invoiceDate: Day;
  taxableValuePaise: Paise;
}

/** One row of the TDS register. It is saved with its voucher, and never changes. A reversal has negative amounts. */
export interface TdsEntry extends RegisteredInvoice, Omit<Deduction, 'isBookedByPayment'> {
  /** It begins with `bookedOn`, so the order of ids is the register's. */
  entryId: string;
  voucherId: string;
  bookedOn: Day;
  isReversal: boolean;
}

export function tdsEntryOf(
  { voucherId, bookedOn, kind }: Voucher,
  { requestId, requestNumber }: Pick<RegisteredInvoice, 'requestId' | 'requestNumber'>,
  dealer: { code: string; name: string },
  invoice: Pick<RegisteredInvoice, 'invoiceNumber' | 'invoiceDate' | 'taxableValuePaise'>,
  { isBookedByPayment, ...tds }: Deduction,
): TdsEntry {
  const isReversal = kind === 'REVERSAL';
  const signed = (paise: Paise): Paise => (isReversal ? 0 - paise : paise);
  return {
    ...tds,
    entryId: `${bookedOn} ${voucherId} ${requestId}`,
    voucherId,
    bookedOn,
    isReversal,
    requestId,
    requestNumber,
    dealerCode: dealer.code,
    dealerName: dealer.name,
    invoiceNumber: invoice.invoiceNumber,
    invoiceDate: invoice.invoiceDate,
    taxableValuePaise: signed(invoice.taxableValuePaise),
    taxedPaise: signed(tds.taxedPaise),
    tdsPaise: signed(tds.tdsPaise),
  };
}

/** The quarterly return has 01 for a company, whose PAN has C as its fourth letter, and 02 for anyone else. */
export const deducteeCodeOf = ({ pan }: TdsEntry): string => (pan?.charAt(3) === 'C' ? '01' : '02');

const REASON_CODES = { CERTIFICATE: 'A', NO_PAN: 'C', BELOW_THRESHOLD: 'Y' };

/** Gives the return's letter for a rate that is not the usual one. */
export const reasonCodeOf = ({ reason }: TdsEntry): string | null => reason && REASON_CODES[reason];

export const appliedRateOf = ({ reason, ratePercent }: TdsEntry): number =>
  reason === 'BELOW_THRESHOLD' ? 0 : ratePercent;

/** The sum of the register's rows under one section and payment code. The tax is deposited under those. */
export type TdsSum = Pick<
  TdsEntry,
  'section' | 'paymentCode' | 'taxableValuePaise' | 'taxedPaise' | 'tdsPaise'
>;
