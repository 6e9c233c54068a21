import type { PaymentMethod, RequestStatus, SettlementState } from '../../../models/vocabulary.ts';
import type { Budget } from '../budgets/budget.ts';
import { dayOf, formatDay, isDayIn, type Day, type DayRange } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import { sum, type Paise } from '../money.ts';
import type { Payment, PaymentEntry } from '../payments/payment.ts';
import type { User } from '../people/user.ts';
import type { Recovery, RecoveryEntry } from '../recoveries/recovery.ts';
import { tdsOn } from '../tax/tds.ts';
import { foldCase } from '../text.ts';
import { invoiceSettledBy } from './documents.ts';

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

/** One document that paid a dealer, or its reversal or correction. It may settle several claims. */
export interface StatementPayment extends Omit<PaymentEntry, 'reference'> {
  method: PaymentMethod;
  reference: string;
  /** Null for a credit note that was recorded by hand. */
  paymentId: string | null;
  /** The invoices that it settled, in the order of `requestNumbers`. */
  invoiceNumbers: string[];
}

export type StatementRecovery = RecoveryEntry &
  Pick<Recovery, 'recoveryId' | 'recoveryNumber' | 'requestId' | 'requestNumber'>;

export interface Owed {
  /** Approved claims without an invoice, at their payable amount, which has no GST yet. */
  awaitingInvoicePaise: Paise;
  /** Invoices that are not paid, with their GST. */
  invoicedPaise: Paise;
  /** The TDS on those invoices, which their payments will leave out. */
  withheldPaise: Paise;
}

/** A dealer's money. Its payments are those of the period, and do not change. Its claims are those opened then, as they stand today. */
export interface Statement extends Owed {
  dealer: User;
  from: Day | null;
  to: Day | null;
  asOf: Day;
  allocations: Budget[];
  claims: StatementClaim[];
  payments: StatementPayment[];
  /** The period's changes to what the dealer owes back. */
  recoveries: StatementRecovery[];
  /** What the dealer owes back today. Its next payments will leave that out. */
  toRecoverPaise: Paise;
}

export const owedPaise = ({ awaitingInvoicePaise, invoicedPaise }: Owed): Paise =>
  awaitingInvoicePaise + invoicedPaise;

type Totals = Record<
  | 'proposedPaise'
  | 'payablePaise'
  | 'taxableValuePaise'
  | 'invoiceTotalPaise'
  | 'invoiceTdsPaise'
  | 'tdsPaise'
  | 'recoveredPaise'
  | 'paidPaise',
  Paise
>;

/** Sums the statement's claims with their invoices, and its payments net of reversals. */
export const totalsOf = ({ claims, payments }: Statement): Totals => ({
  proposedPaise: sum(claims.map(({ budgetTracking }) => budgetTracking.proposedBudget)),
  payablePaise: sum(claims.map(({ budgetTracking }) => budgetTracking.payableAmount)),
  taxableValuePaise: sum(claims.map(({ invoice }) => invoice?.taxableValuePaise ?? 0)),
  invoiceTotalPaise: sum(claims.map(({ invoice }) => invoice?.totalPaise ?? 0)),
  invoiceTdsPaise: sum(claims.map(({ invoice }) => tdsOn(invoice))),
  tdsPaise: sum(payments.map(({ tdsPaise }) => tdsPaise)),
  recoveredPaise: sum(payments.map(({ recoveredPaise = 0 }) => recoveredPaise)),
  paidPaise: sum(payments.map(({ amountPaise }) => amountPaise)),
});

type CreditedClaim = Pick<Claim, 'invoice' | 'creditNote' | 'voided'> & { requestNumber: string };

/** A part of a line. Parts with one `key` are one credit note, or the voiding of one, on several claims. */
type Part = StatementPayment & { key: string };

function creditNotePartsOf(
  { requestNumber, invoice, creditNote, voided }: CreditedClaim,
  zone: string,
): Part[] {
  const uses: string[] = [];
  return [...voided, { creditNote, voidedAt: null }].flatMap(({ creditNote: note, voidedAt }, position) => {
    if (!note || note.paymentId !== undefined) return [];
    const { date, creditNoteNumber: reference, tdsPaise = 0 } = note;
    // A note that was voided and entered again is another line, so that the first stays as it was.
    const identity = `${date} ${foldCase(reference)}`;
    const key = `${identity} ${uses.filter((use) => use === identity).length}`;
    uses.push(identity);
    const settled = invoiceSettledBy({ invoice, voided }, position);
    const amountPaise = note.amountPaise - tdsPaise;
    const common = {
      method: 'CREDIT_NOTE' as const,
      reference,
      paymentId: null,
      requestNumbers: [requestNumber],
      invoiceNumbers: settled ? [settled.invoiceNumber] : [],
    };
    const recorded: Part = { ...common, key, kind: 'PAYMENT', date, tdsPaise, amountPaise };
    if (!voidedAt) return [recorded];
    const day = [date, dayOf(voidedAt, zone)].sort()[1] ?? date;
    return [
      recorded,
      {
        ...common,
        key: `${key} voided ${day}`,
        kind: 'REVERSAL',
        date: day,
        tdsPaise: 0 - tdsPaise,
        amountPaise: -amountPaise,
      },
    ];
  });
}

function creditNoteLinesOf(claims: CreditedClaim[], zone: string): StatementPayment[] {
  const lines = new Map<string, StatementPayment>();
  for (const { key, ...part } of claims.flatMap((claim) => creditNotePartsOf(claim, zone))) {
    const line = lines.get(key) ?? {
      ...part,
      requestNumbers: [],
      invoiceNumbers: [],
      tdsPaise: 0,
      amountPaise: 0,
    };
    line.requestNumbers.push(...part.requestNumbers);
    line.invoiceNumbers.push(...part.invoiceNumbers);
    line.tdsPaise += part.tdsPaise;
    line.amountPaise += part.amountPaise;
    lines.set(key, line);
  }
  return [...lines].sort(([one], [other]) => (one < other ? -1 : 1)).map(([, line]) => line);
}

/**
 * A period that has a payment shows it with the corrections that were made by the period's end. A correction gets a
 * line of its own only in a later period.
 */
function paymentLinesOf(payment: Payment, period: DayRange): StatementPayment[] {
  const { method, paymentId, paymentNumber, entries, invoices } = payment;
  const invoiceNumbers = new Map(
    invoices.map(({ requestNumber, invoiceNumber }) => [requestNumber, invoiceNumber]),
  );
  const isIn = ({ date }: PaymentEntry): boolean => isDayIn(date, period);
  const hasPayment = entries.some((entry) => entry.kind === 'PAYMENT' && isIn(entry));
  const corrected = entries.findLast(
    ({ kind, date }) => kind === 'CORRECTION' && isDayIn(date, { to: period.to }),
  );
  return entries
    .filter((entry) => isIn(entry) && !(hasPayment && entry.kind === 'CORRECTION'))
    .map((entry) =>
      entry.kind === 'PAYMENT' && corrected?.paidOn
        ? { ...entry, date: corrected.paidOn, reference: corrected.reference }
        : entry,
    )
    .map((entry) => ({
      ...entry,
      method,
      paymentId,
      reference: entry.reference ?? paymentNumber,
      invoiceNumbers: entry.requestNumbers.flatMap((number) => invoiceNumbers.get(number) ?? []),
    }));
}

/** Lists, oldest first, what the payments of runs and the credit notes by hand on these claims did in a period. */
export function paymentsOf(
  claims: CreditedClaim[],
  payments: Payment[],
  period: DayRange,
  zone: string,
): StatementPayment[] {
  return [
    ...creditNoteLinesOf(claims, zone).filter(({ date }) => isDayIn(date, period)),
    ...payments.flatMap((payment) => paymentLinesOf(payment, period)),
  ].sort((one, other) => one.date.localeCompare(other.date));
}

/** Lists, oldest first, what happened to these recoveries in a period. */
export const recoveryLinesOf = (recoveries: Recovery[], period: DayRange): StatementRecovery[] =>
  recoveries
    .flatMap(({ recoveryId, recoveryNumber, requestId, requestNumber, entries }) =>
      entries.map((entry) => ({ ...entry, recoveryId, recoveryNumber, requestId, requestNumber })),
    )
    .filter(({ date }) => isDayIn(date, period))
    .sort((one, other) => one.date.localeCompare(other.date));

/** Says in a few words what a line is, unless it is an ordinary payment. */
export function noteOn({ kind, method, date, paidOn }: StatementPayment): string | null {
  if (kind === 'CORRECTION') return `Correction: paid on ${formatDay(paidOn ?? date)}`;
  if (kind === 'REVERSAL') return method === 'BANK' ? 'Returned' : 'Voided';
  return null;
}
