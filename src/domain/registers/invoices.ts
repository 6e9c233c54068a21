// The register is read from the journal's vouchers and not from the claims, so the two agree for any period.
import type { JournalAccount } from '../../../models/vocabulary.ts';
import type { DayRange } from '../calendar/days.ts';
import type { BookedInvoice, Voucher, VoucherLine } from '../journal/vouchers.ts';
import { sum, type Paise } from '../money.ts';
import type { GstAmounts } from '../settlement/documents.ts';

export interface InvoiceRegisterFilter extends DayRange {
  billToGstin?: string;
}

/** The voucher of an invoice, or of its void. Each is one row. */
export type InvoiceVoucher = Voucher & { invoice: BookedInvoice };

export interface RegisterAmounts extends GstAmounts {
  roundOffPaise: Paise;
  tdsPaise: Paise;
}

/** Gives the amounts of one row, or of many together. Those of a void are negative. */
export function registerAmountsOf(lines: VoucherLine[]): RegisterAmounts {
  const debit = (...accounts: JournalAccount[]): Paise =>
    sum(lines.filter(({ account }) => accounts.includes(account)).map(({ amountPaise }) => amountPaise));
  return {
    taxableValuePaise: debit('expense'),
    cgstPaise: debit('cgst'),
    sgstPaise: debit('sgst'),
    utgstPaise: debit('utgst'),
    igstPaise: debit('igst'),
    roundOffPaise: debit('roundOff'),
    totalPaise: debit('expense', 'cgst', 'sgst', 'utgst', 'igst', 'roundOff'),
    tdsPaise: 0 - debit('tds'),
  };
}
