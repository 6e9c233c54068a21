import type { PaymentMethod, RequestStatus, SettlementState } from '../../../models/vocabulary.ts';
import type { Budget } from '../budgets/budget.ts';
import type { Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import { groupBy } from '../lists.ts';
import { sum, type Paise } from '../money.ts';
import { standingGrossOf, standingInvoices, standingTdsOf, type Payment } from '../payments/payment.ts';
import type { User } from '../people/user.ts';
import { foldCase } from '../text.ts';

export interface StatementClaim extends Pick<
  Claim,
  'activityType' | 'budgetCode' | 'programmeCode' | 'budgetTracking' | 'invoice' | 'creditNote' | 'payment'
> {
  requestId: string;
  requestNumber: string;
  title: string;
  status: RequestStatus;
  settlementState: SettlementState;
  openedOn: Day;
  expectedPaymentDate: Day | null;
}

/** One document that paid a dealer. It may settle several claims. */
export interface StatementPayment {
  date: Day;
  method: PaymentMethod;
  reference: string;
  /** Null for a credit note that was recorded by hand. */
  paymentId: string | null;
  requestNumbers: string[];
  tdsPaise: Paise;
  /** What the dealer got, after TDS. */
  amountPaise: Paise;
}

export interface Owed {
  /** Approved claims without an invoice, at their payable amount, which has no GST yet. */
  awaitingInvoicePaise: Paise;
  /** Invoices that are not paid, with their GST. */
  invoicedPaise: Paise;
}

/** A dealer's money. Claims and payments are those of the period. The allocations and what is owed are today's. */
export interface Statement extends Owed {
  dealer: User;
  from: Day | null;
  to: Day | null;
  asOf: Day;
  allocations: Budget[];
  claims: StatementClaim[];
  payments: StatementPayment[];
}

export const owedPaise = ({ awaitingInvoicePaise, invoicedPaise }: Owed): Paise =>
  awaitingInvoicePaise + invoicedPaise;

function creditNotesOf(claims: Pick<StatementClaim, 'requestNumber' | 'creditNote'>[]): StatementPayment[] {
  const credited = claims.flatMap(({ requestNumber, creditNote }) =>
    creditNote && creditNote.paymentId === undefined ? [{ requestNumber, ...creditNote }] : [],
  );
  const notes = groupBy(credited, ({ date, creditNoteNumber }) => `${date} ${foldCase(creditNoteNumber)}`);
  return [...notes.keys()].sort().map((key) => {
    const parts = notes.get(key) ?? [];
    return {
      date: parts[0]?.date ?? '',
      method: 'CREDIT_NOTE',
      reference: parts[0]?.creditNoteNumber ?? '',
      paymentId: null,
      tdsPaise: 0,
      requestNumbers: parts.map(({ requestNumber }) => requestNumber),
      amountPaise: sum(parts.map(({ amountPaise }) => amountPaise)),
    };
  });
}

/** Lists, oldest first, the payments of runs and the credit notes that were recorded by hand on these claims. */
export function paymentsOf(
  claims: Pick<StatementClaim, 'requestNumber' | 'creditNote'>[],
  payments: Payment[],
): StatementPayment[] {
  const ofRuns = payments.map((payment): StatementPayment => {
    const { date, method, reference, paymentId, paymentNumber } = payment;
    const tdsPaise = standingTdsOf(payment);
    const invoices = standingInvoices(payment);
    return {
      date,
      method,
      paymentId,
      tdsPaise,
      reference: reference ?? paymentNumber,
      requestNumbers: invoices.map(({ requestNumber }) => requestNumber),
      amountPaise: standingGrossOf(payment) - tdsPaise,
    };
  });
  return [...creditNotesOf(claims), ...ofRuns].sort((one, other) => one.date.localeCompare(other.date));
}
