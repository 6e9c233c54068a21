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
  /**
   * The dealer's id, and its PAN if it has one. Payments that have either in common go to the same taxpayer, so
   * they count together towards the thresholds for withholding tax (TDS).
   */
  taxpayerKeys: string[];
  /** Null if no TDS rates were set when the payment was made. */
  withholding: Withholding | null;
  /** Results that the bank has reported, but that have not been applied to the payment and its claims yet. */
  waitingResults: BankResult[];
  /** A run is worked through in small steps. This is true while the payment waits for one of them. */
  needsStep: boolean;
}

export const standingInvoices = ({ invoices }: Pick<Payment, 'invoices'>): PaidInvoice[] =>
  invoices.filter(({ isReversed }) => !isReversed);

export const standingGrossOf = (payment: Pick<Payment, 'invoices'>): Paise =>
  sum(standingInvoices(payment).map(({ totalPaise }) => totalPaise));

/**
 * Gives the tax that still counts as withheld. Reversing some invoices does not reduce it. It drops to zero once
 * the remaining invoices add up to less than the tax.
 */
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

/**
 * Gives the warnings for whoever approves the run. They come from the dealer's present records, so they also show
 * what has changed since the run was made.
 */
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
