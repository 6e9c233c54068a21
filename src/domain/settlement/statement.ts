import type { RequestStatus, SettlementState } from '../../../models/vocabulary.ts';
import type { Budget } from '../budgets/budget.ts';
import type { Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import { sum, type Paise } from '../money.ts';
import type { User } from '../people/user.ts';
import { foldCase, groupBy } from '../text.ts';

export interface StatementClaim extends Pick<
  Claim,
  'activityType' | 'budgetCode' | 'programmeCode' | 'budgetTracking' | 'invoice' | 'creditNote'
> {
  requestId: string;
  requestNumber: string;
  title: string;
  status: RequestStatus;
  settlementState: SettlementState;
  openedOn: Day;
}

/** One document that paid a dealer. It may settle several claims. */
export interface StatementPayment {
  date: Day;
  method: 'CREDIT_NOTE';
  reference: string;
  requestNumbers: string[];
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

export function paymentsOf(
  claims: Pick<StatementClaim, 'requestNumber' | 'creditNote'>[],
): StatementPayment[] {
  const credited = claims.flatMap(({ requestNumber, creditNote }) =>
    creditNote ? [{ requestNumber, ...creditNote }] : [],
  );
  const notes = groupBy(credited, ({ date, creditNoteNumber }) => `${date} ${foldCase(creditNoteNumber)}`);
  return [...notes.keys()].sort().map((key) => {
    const parts = notes.get(key) ?? [];
    return {
      date: parts[0]?.date ?? '',
      method: 'CREDIT_NOTE',
      reference: parts[0]?.creditNoteNumber ?? '',
      requestNumbers: parts.map(({ requestNumber }) => requestNumber),
      amountPaise: sum(parts.map(({ amountPaise }) => amountPaise)),
    };
  });
}
