import type { EventType } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import { paymentCorrection, paymentReversal, paymentVoucher } from '../journal/payment-vouchers.ts';
import type { Voucher } from '../journal/vouchers.ts';
import { unique } from '../lists.ts';
import type { Signature } from '../people/user.ts';
import type { ClaimState } from '../settlement/rights.ts';
import { withCreditNote, type SettlementResult } from '../settlement/settlement.ts';
import { newEvent, type WorkflowEvent } from '../workflows/event.ts';
import {
  claimCopyOf,
  nettedFrom,
  recoveredField,
  standingGrossOf,
  standingInvoices,
  standingTdsOf,
  type BankResult,
  type PaidInvoice,
  type Payment,
} from './payment.ts';
import type { Run } from './run.ts';

// The changes that a payment goes through, from being prepared to being paid or failing. Each comes with the
// matching change to the payment's claims, which is saved in the same transaction.

export interface PaymentChange {
  payment: Payment;
  vouchers: Voucher[];
  /** Gives the matching change to one of the payment's claims. */
  changeClaim: (state: ClaimState) => SettlementResult;
}

/** `more` holds what a change adds to the event and to the claim. */
function changeTo(
  payment: Payment,
  type: EventType,
  { by }: Signature,
  more: (claim: Claim, requestId: string) => Partial<WorkflowEvent> & { claim?: Partial<Claim> },
): PaymentChange {
  const { runId, paymentId, paymentNumber, method, date, reference } = payment;
  return {
    payment,
    vouchers: [],
    changeClaim: ({ workflow, claim }) => {
      const { claim: changed, ...fields } = more(claim, workflow.requestId);
      const amountPaise = claim.invoice?.totalPaise ?? 0;
      const details = {
        runId,
        paymentId,
        paymentNumber,
        method,
        date,
        reference,
        amountPaise,
        ...fields.details,
      };
      return {
        claim: { ...claim, payment: claimCopyOf(payment), ...changed },
        events: [newEvent(type, by, { ...fields, details })],
      };
    },
  };
}

/** Gives the two changes as one. */
function andThen(first: PaymentChange, second: PaymentChange): PaymentChange {
  return {
    payment: second.payment,
    vouchers: [...first.vouchers, ...second.vouchers],
    changeClaim: (state) => {
      const earlier = first.changeClaim(state);
      const later = second.changeClaim({ ...state, claim: earlier.claim });
      return { claim: later.claim, events: [...earlier.events, ...later.events] };
    },
  };
}

/**
 * Reverses one claim's invoice, or all invoices if no `requestId` is given. A payment with no invoice left has
 * failed. The invoices keep their tax.
 */
function withReversed(payment: Payment, requestId?: string): Payment {
  const invoices = payment.invoices.map((invoice) =>
    requestId === undefined || invoice.requestId === requestId ? { ...invoice, isReversed: true } : invoice,
  );
  return {
    ...payment,
    invoices,
    status: invoices.every(({ isReversed }) => isReversed) ? 'FAILED' : payment.status,
  };
}

type Booking = Omit<PaymentChange, 'changeClaim'>;

const numbersOf = (invoices: PaidInvoice[]): string[] => invoices.map(({ requestNumber }) => requestNumber);

/** Enters a payment that has been made in the journal and in its dealer's statement. */
function bookPayment(paid: Payment): Booking {
  const { date, reference, invoices, tdsPaise, netPaise: amountPaise } = paid;
  const entry = {
    kind: 'PAYMENT',
    date,
    reference,
    requestNumbers: numbersOf(invoices),
    tdsPaise,
    ...recoveredField(nettedFrom(invoices)),
    amountPaise,
  } as const;
  return { payment: { ...paid, entries: [entry] }, vouchers: [paymentVoucher(paid)] };
}

/** Enters the reversal of the invoices that stood `before` and no longer stand `after`. */
function bookReversal(before: Payment, after: Payment, day: Day): Booking {
  const voucher = paymentReversal(before, after, day);
  const standing = numbersOf(standingInvoices(after));
  const tdsPaise = standingTdsOf(after) - standingTdsOf(before);
  const recoveredPaise = nettedFrom(standingInvoices(after)) - nettedFrom(standingInvoices(before));
  const entry = {
    kind: 'REVERSAL',
    date: voucher.date,
    reference: after.reference,
    requestNumbers: numbersOf(standingInvoices(before)).filter((number) => !standing.includes(number)),
    tdsPaise,
    ...recoveredField(recoveredPaise),
    amountPaise: standingGrossOf(after) - standingGrossOf(before) - tdsPaise - recoveredPaise,
  } as const;
  return { payment: { ...after, entries: [...after.entries, entry] }, vouchers: [voucher] };
}

/**
 * A draft run may never be paid, so the dealer sees neither that a payment was prepared nor that it was cancelled. The
 * trail names the flags that the run overrode.
 */
export const onPrepared = (payment: Payment, { made }: Run): PaymentChange =>
  changeTo(payment, 'PAYMENT_PREPARED', made, (_claim, requestId) => {
    const flags = payment.invoices.find((invoice) => invoice.requestId === requestId)?.overriddenFlags ?? [];
    return { staffOnly: true, details: { overriddenFlags: unique(flags.map(({ type }) => type)) } };
  });

export const onCancelled = (payment: Payment, cancelled: Signature & { reason: string }): PaymentChange =>
  changeTo(withReversed(payment), 'PAYMENT_CANCELLED', cancelled, () => ({
    staffOnly: true,
    remarks: cancelled.reason,
    claim: { payment: null },
  }));

function onResult(before: Payment, result: BankResult): PaymentChange {
  const { status, reference, date, otherAccountEnding } = result;
  const informIds = [before.dealer.userId];
  if (status === 'PAID') {
    const { payment, vouchers } = bookPayment({
      ...before,
      status,
      reference,
      date,
      ...(otherAccountEnding && { otherAccountEnding }),
    });
    return { ...changeTo(payment, 'PAYMENT_PAID', result, () => ({ informIds })), vouchers };
  }
  const failure = {
    paymentNumber: before.paymentNumber,
    wasPaid: before.status === 'PAID',
    reportedBy: result.by,
  };
  const why: Record<string, string> = result.failureReason ? { failureReason: result.failureReason } : {};
  const failed = withReversed({ ...before, ...why, reference: reference ?? before.reference });
  const { payment, vouchers } = failure.wasPaid
    ? bookReversal(before, failed, date)
    : { payment: failed, vouchers: [] };
  const change = changeTo(payment, 'PAYMENT_FAILED', result, ({ failedPayments }) => ({
    informIds,
    details: why,
    claim: { failedPayments: [...(failedPayments ?? []), failure] },
  }));
  return { ...change, vouchers };
}

/** Gives a paid payment another reference or date. `today` is the day under which a statement shows that. */
export function onCorrected(
  before: Payment,
  {
    reference,
    date,
    reason,
    ...signature
  }: Signature & Pick<Payment, 'reference' | 'date'> & { reason: string },
  today: Day,
): PaymentChange {
  const requestNumbers = numbersOf(before.invoices);
  const entry = {
    kind: 'CORRECTION',
    date: today,
    paidOn: date,
    reference,
    requestNumbers,
    tdsPaise: 0,
    amountPaise: 0,
  } as const;
  const payment = { ...before, reference, date, entries: [...before.entries, entry] };
  const change = changeTo(payment, 'PAYMENT_CORRECTED', signature, () => ({
    informIds: [before.dealer.userId],
    remarks: reason,
    details: { earlierDate: before.date, earlierReference: before.reference },
  }));
  return { ...change, vouchers: paymentCorrection(before, payment, today) };
}

/** Applies the oldest result that waits. */
export function onWaitingResult({ waitingResults: [result, ...later], ...payment }: Payment): PaymentChange {
  if (!result) throw new Error(`No result waits for payment ${payment.paymentId}`);
  return onResult({ ...payment, waitingResults: later }, result);
}

const onApproved = (payment: Payment, approved: Signature): PaymentChange =>
  changeTo({ ...payment, isApproved: true }, 'PAYMENT_APPROVED', approved, () => ({}));

/** If tax and recoveries take all of a payment, nothing goes to the bank, so it is paid at once. */
export function onApprovedForBank(payment: Payment, approved: Signature): PaymentChange {
  const change = onApproved(payment, approved);
  if (payment.netPaise > 0) return change;
  return andThen(
    change,
    onResult(change.payment, { ...approved, status: 'PAID', reference: null, date: payment.date }),
  );
}

export function onApprovedAsCreditNote(
  payment: Payment,
  approved: Signature,
  note: { creditNoteNumber: string; financialYear: string },
): PaymentChange {
  const change = onApproved(payment, approved);
  const { paymentId, date } = payment;
  const paid: Payment = { ...change.payment, status: 'PAID', reference: note.creditNoteNumber };
  return andThen(change, {
    ...bookPayment(paid),
    changeClaim: ({ workflow, claim }) =>
      withCreditNote(
        { workflow, claim: { ...claim, payment: claimCopyOf(paid) } },
        { ...note, date, kind: 'COMMERCIAL', paymentId },
        approved.by,
        approved.at,
      ),
  });
}

/** Takes one claim out of a credit note that a run issued. The note stays valid for its other claims. */
export const onCreditNoteVoided = (before: Payment, requestId: string, today: Day): Booking =>
  bookReversal(before, withReversed(before, requestId), today);
