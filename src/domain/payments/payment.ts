import type { PaymentStatus } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { DealerSnapshot } from '../claims/claim.ts';
import { sum, type Paise } from '../money.ts';
import type { User } from '../people/user.ts';
import type { ClaimPayment } from '../settlement/documents.ts';
import { CAUTION_DAYS, isNewlySaved, isReplacedBy, type BankAccount, type Payee } from './payee.ts';
import type { Amounts, Signature } from './run.ts';
import type { TaxableInvoice, Withholding } from './tds.ts';

export interface PaidInvoice extends TaxableInvoice {
  requestId: string;
  requestNumber: string;
  invoiceNumber: string;
  invoiceDate: Day;
  totalPaise: Paise;
  /** True once the payment has failed, or its credit note was voided on this claim. */
  isReversed: boolean;
}

/** What the bank said of a payment. */
export interface BankResult extends Signature {
  status: Exclude<PaymentStatus, 'PENDING'>;
  reference: string | null;
  date: Day;
}

/** What one run pays to one dealer. */
export interface Payment extends ClaimPayment, Amounts {
  dealer: Pick<DealerSnapshot, 'userId' | 'code' | 'name'>;
  /** The dealer's account as it was when the run was made. A payment by credit note has none. */
  account: BankAccount | null;
  invoices: PaidInvoice[];
  /** The dealer's id, and its PAN if it has one. Payments that share either share the thresholds of TDS. */
  taxpayerKeys: string[];
  /** Null if no TDS was set. */
  withholding: Withholding | null;
  /** These were reported, and have not reached the claims yet. */
  waitingResults: BankResult[];
  /** True while a step of its run has something to do to it. */
  needsStep: boolean;
}

export const standingInvoices = ({ invoices }: Pick<Payment, 'invoices'>): PaidInvoice[] =>
  invoices.filter(({ isReversed }) => !isReversed);

export const standingGrossOf = (payment: Pick<Payment, 'invoices'>): Paise =>
  sum(standingInvoices(payment).map(({ totalPaise }) => totalPaise));

/** A payment's tax stands or falls as a whole. It falls once the invoices that stand are too small to bear it. */
export const standingTdsOf = (payment: Pick<Payment, 'invoices' | 'tdsPaise'>): Paise =>
  standingGrossOf(payment) >= payment.tdsPaise ? payment.tdsPaise : 0;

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

/** Gives the status that the payment will have once its waiting results are applied. */
export const latestStatusOf = ({ status, waitingResults }: Payment): PaymentStatus =>
  waitingResults.at(-1)?.status ?? status;

/** Tells an approver what the figures do not show, as it is now. */
export function cautionsFor(
  { account, isApproved, status }: Payment,
  dealer: User | undefined,
  payee: Payee | undefined,
  now: Date,
): string[] {
  if (isApproved || status !== 'PENDING') return [];
  const isReplaced = account !== null && isReplacedBy(account, payee?.account);
  const isRecent = payee !== undefined && isNewlySaved(payee, now);
  return [
    dealer?.isActive === false && 'The dealer has been deactivated.',
    isReplaced && 'The account has been replaced since this run was made. This pays the earlier one.',
    account !== null &&
      !isReplaced &&
      isRecent &&
      `The account was entered in the last ${CAUTION_DAYS} days, by ${payee.savedBy?.displayName ?? 'a dealer file'}.`,
  ].filter((caution) => caution !== false);
}
