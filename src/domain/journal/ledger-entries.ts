// A dealer's ledger is read from the journal's vouchers, so the two agree for any period and any kind of voucher.
import type { VoucherKind } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import { sum, type Paise } from '../money.ts';
import type { User } from '../people/user.ts';
import { registerAmountsOf } from '../registers/invoices.ts';
import type { Bill, Voucher } from './vouchers.ts';

/**
 * Gives what a voucher adds to what the dealer is owed, or null if it is not in the dealer's ledger. An invoice is
 * there even if tax takes all of it, because the dealer has it in its own books.
 */
export function owedPaiseOf({ lines, invoice }: Pick<Voucher, 'lines' | 'invoice'>): Paise | null {
  const own = lines.filter(({ account }) => account === 'dealer');
  return own.length > 0 || invoice ? 0 - sum(own.map(({ amountPaise }) => amountPaise)) : null;
}

/** One voucher, as the dealer's ledger shows it. Amounts are positive where they add to what the dealer is owed. */
export interface LedgerEntry {
  voucherId: string;
  kind: VoucherKind;
  bookedOn: Day;
  date: Day;
  description: string;
  reference: string | null;
  /** A correction of a payment's reference alone books nothing, so it is shown beside the booked one. */
  correctedReference: string | null;
  /** Only an invoice and its void have these two. */
  requestId: string | null;
  invoiceTotalPaise: Paise | null;
  tdsPaise: Paise;
  /** How `amountPaise` is shared between invoices. */
  bills: Bill[];
  amountPaise: Paise;
  balancePaise: Paise;
}

/** A dealer's ledger over some days. `entries` may be one page of them. */
export interface LedgerPeriod {
  dealer: User;
  from: Day | null;
  to: Day | null;
  openingPaise: Paise;
  entries: LedgerEntry[];
  closingPaise: Paise;
}

/** `earlierPaise` is the balance before the first voucher. `references` has the present ones of corrected payments. */
export function ledgerEntriesOf(
  vouchers: Voucher[],
  earlierPaise: Paise,
  references: Map<string, string | null>,
): LedgerEntry[] {
  let balancePaise = earlierPaise;
  return vouchers.map((voucher) => {
    const { voucherId, kind, bookedOn, date, narration, reference = null, sourceId, invoice } = voucher;
    const { totalPaise, tdsPaise } = registerAmountsOf(voucher.lines);
    const amountPaise = owedPaiseOf(voucher) ?? 0;
    const present = kind === 'PAYMENT' ? (references.get(sourceId) ?? null) : null;
    const bills = invoice
      ? [{ invoiceNumber: invoice.invoiceNumber, amountPaise }]
      : voucher.bills.map((bill) => ({ ...bill, amountPaise: 0 - bill.amountPaise }));
    balancePaise += amountPaise;
    return {
      voucherId,
      kind,
      bookedOn,
      date,
      description: narration,
      reference,
      correctedReference: present === reference ? null : present,
      requestId: invoice && sourceId,
      invoiceTotalPaise: invoice && totalPaise,
      tdsPaise,
      bills,
      amountPaise,
      balancePaise,
    };
  });
}

/** Debit and credit are as in the company's books, so an invoice is a credit. The dealer's own have them reversed. */
export const debitOf = ({ amountPaise }: LedgerEntry): Paise | null =>
  amountPaise < 0 ? -amountPaise : null;
export const creditOf = ({ amountPaise }: LedgerEntry): Paise | null =>
  amountPaise < 0 ? null : amountPaise;

export const turnoverOf = (entries: LedgerEntry[]): Record<'debitPaise' | 'creditPaise', Paise> => ({
  debitPaise: sum(entries.map((entry) => debitOf(entry) ?? 0)),
  creditPaise: sum(entries.map((entry) => creditOf(entry) ?? 0)),
});
