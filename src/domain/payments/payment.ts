import type { PaymentEntryKind, PaymentStatus } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { DealerSnapshot } from '../claims/claim.ts';
import type { Flag } from '../claims/flag.ts';
import { sum, type Paise } from '../money.ts';
import type { Signature } from '../people/user.ts';
import type { ClaimPayment } from '../settlement/documents.ts';
import type { Deduction } from '../tax/tds.ts';
import type { BankAccount } from './payee.ts';
import type { Amounts } from './run.ts';

/** The part of a recovery that is taken off one invoice's payment. */
export interface Netting {
  recoveryId: string;
  recoveryNumber: string;
  /** The claim that the recovery is for. */
  requestId: string;
  amountPaise: Paise;
}

export interface PaidInvoice extends Pick<Deduction, 'tdsPaise' | 'taxedPaise'> {
  requestId: string;
  requestNumber: string;
  invoiceNumber: string;
  invoiceDate: Day;
  financialYear: string;
  taxableValuePaise: Paise;
  totalPaise: Paise;
  /** True once the payment has failed, or its credit note was voided on this claim. */
  isReversed: boolean;
  /** The flags that would have held the claim, if the run was made to pay flagged claims. */
  overriddenFlags?: Pick<Flag, 'type' | 'message'>[];
  nettings?: Netting[];
}

/** What the bank said of a payment. */
export interface BankResult extends Signature {
  status: Exclude<PaymentStatus, 'PENDING'>;
  reference: string | null;
  date: Day;
  /** The last digits of the account that the bank names, if that is not the payment's. */
  otherAccountEnding?: string;
  /** Why it failed, in the bank's words. */
  failureReason?: string;
}

/** What a dealer's statement says of a payment on one day. Entries are only ever added, so a past statement stays as it was. */
export interface PaymentEntry {
  kind: PaymentEntryKind;
  date: Day;
  reference: string | null;
  /** On a correction: the day on which the payment was really made. `date` is the day of the correction. */
  paidOn?: Day;
  requestNumbers: string[];
  /** The amounts are negative on a reversal, and 0 on a correction. */
  tdsPaise: Paise;
  recoveredPaise?: Paise;
  /** What the dealer got, after TDS and recoveries. */
  amountPaise: Paise;
}

/** What one run pays to one dealer. */
export interface Payment
  extends ClaimPayment, Amounts, Pick<BankResult, 'otherAccountEnding' | 'failureReason'> {
  dealer: Pick<DealerSnapshot, 'userId' | 'code' | 'name'>;
  /** The dealer's account as it was when the run was made. A payment by credit note has none. */
  account: BankAccount | null;
  invoices: PaidInvoice[];
  /** It holds the dealer's id, by which an index finds its payments. Before data format 5 it held the PAN too. */
  taxpayerKeys: string[];
  /** The terms of the tax on its last invoice that bears any, or else on its last. Null if none was booked under TDS rules. */
  withholding: Pick<Deduction, 'pan' | 'ratePercent'> | null;
  /** The tax in its own voucher, where releases before data format 5 booked it. It stays booked if the payment fails. */
  bookedTdsPaise?: Paise;
  /** Set if its dealer was on hold at some time after its approval, so that a bank file may have left it out. */
  wasHeld?: boolean;
  entries: PaymentEntry[];
  /** Results that the bank has reported, but that have not been applied to the payment and its claims yet. */
  waitingResults: BankResult[];
  /** A run is worked through in small steps. This is true while the payment waits for one of them. */
  needsStep: boolean;
}

export const standingInvoices = ({ invoices }: Pick<Payment, 'invoices'>): PaidInvoice[] =>
  invoices.filter(({ isReversed }) => !isReversed);

export const standingGrossOf = (payment: Pick<Payment, 'invoices'>): Paise =>
  sum(standingInvoices(payment).map(({ totalPaise }) => totalPaise));

export const standingTdsOf = (payment: Pick<Payment, 'invoices'>): Paise =>
  sum(standingInvoices(payment).map(({ tdsPaise }) => tdsPaise));

/** Gives one netting for each recovery that these invoices bear a part of. */
export function nettingsOf(invoices: PaidInvoice[]): Netting[] {
  const byRecovery = new Map<string, Netting>();
  for (const netting of invoices.flatMap(({ nettings }) => nettings ?? [])) {
    const amountPaise = netting.amountPaise + (byRecovery.get(netting.recoveryId)?.amountPaise ?? 0);
    byRecovery.set(netting.recoveryId, { ...netting, amountPaise });
  }
  return [...byRecovery.values()];
}

export const nettedFrom = (invoices: PaidInvoice[]): Paise =>
  sum(nettingsOf(invoices).map(({ amountPaise }) => amountPaise));

/** Gives the field `recoveredPaise`, which most runs, payments and entries do without. */
export const recoveredField = (recoveredPaise: Paise): Pick<Amounts, 'recoveredPaise'> =>
  recoveredPaise === 0 ? {} : { recoveredPaise };

/** Gives the claims that a payment settles, and those whose recoveries it nets. */
export const claimIdsNamedBy = ({ invoices }: Pick<Payment, 'invoices'>): string[] =>
  [...invoices, ...nettingsOf(invoices)].map(({ requestId }) => requestId);

export const taxedValueOf = ({ invoices }: Pick<Payment, 'invoices'>): Paise =>
  sum(invoices.map(({ taxedPaise }) => taxedPaise));

export const claimCopyOf = ({
  runId,
  paymentId,
  paymentNumber,
  method,
  status,
  isApproved,
  date,
  reference,
}: Payment): ClaimPayment => ({
  runId,
  paymentId,
  paymentNumber,
  method,
  status,
  isApproved,
  date,
  reference,
});

/** Gives what the payment will say once its waiting results are applied. */
export const latestResultOf = (payment: Payment): Pick<Payment, 'status' | 'reference' | 'date'> =>
  payment.waitingResults.at(-1) ?? payment;

export const invoicesAfter = (day: Day, { invoices }: Payment): PaidInvoice[] =>
  invoices.filter(({ invoiceDate }) => invoiceDate > day);

export const isInDraft = ({ status, isApproved }: Payment): boolean => status === 'PENDING' && !isApproved;
