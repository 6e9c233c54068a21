import type { EventType } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import { paymentReversal, paymentVoucher, type Voucher } from '../journal/vouchers.ts';
import type { ClaimState } from '../settlement/rights.ts';
import { withCreditNote, type SettlementResult } from '../settlement/settlement.ts';
import { newEvent, type WorkflowEvent } from '../workflows/event.ts';
import { claimCopyOf, type BankResult, type Payment } from './payment.ts';
import type { Run, Signature } from './run.ts';

// The changes that a payment goes through, from being prepared to being paid or failing. Each comes with the
// matching change to the payment's claims, which is saved in the same transaction.

export interface PaymentChange {
  payment: Payment;
  vouchers: Voucher[];
  /** Gives the matching change to one of the payment's claims. */
  changeClaim: (state: ClaimState) => SettlementResult;
}

function changeTo(
  payment: Payment,
  type: EventType,
  { by }: Signature,
  fields: Partial<WorkflowEvent>,
): PaymentChange {
  const { runId, paymentId, paymentNumber, method, date, reference } = payment;
  return {
    payment,
    vouchers: [],
    changeClaim: ({ claim }) => {
      const details = {
        runId,
        paymentId,
        paymentNumber,
        method,
        date,
        reference,
        amountPaise: claim.invoice?.totalPaise ?? 0,
      };
      return {
        claim: { ...claim, payment: type === 'PAYMENT_CANCELLED' ? null : claimCopyOf(payment) },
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
 * failed, and no longer counts towards the tax that was withheld.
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

/** A draft run may never be paid, so the dealer sees neither that a payment was prepared nor that it was cancelled. */
export const onPrepared = (payment: Payment, { made }: Run): PaymentChange =>
  changeTo(payment, 'PAYMENT_PREPARED', made, { staffOnly: true });

export const onCancelled = (payment: Payment, cancelled: Signature & { reason: string }): PaymentChange =>
  changeTo(withReversed(payment), 'PAYMENT_CANCELLED', cancelled, {
    staffOnly: true,
    remarks: cancelled.reason,
  });

function onResult(before: Payment, result: BankResult): PaymentChange {
  const { status, reference, date } = result;
  const fields = { informIds: [before.dealer.userId] };
  if (status === 'PAID') {
    const paid = { ...before, status, reference, date };
    return { ...changeTo(paid, 'PAYMENT_PAID', result, fields), vouchers: [paymentVoucher(paid)] };
  }
  const failed = withReversed({ ...before, reference: reference ?? before.reference });
  const vouchers = before.status === 'PAID' ? [paymentReversal(before, failed, date)] : [];
  return { ...changeTo(failed, 'PAYMENT_FAILED', result, fields), vouchers };
}

/** Applies the oldest result that waits. */
export function onWaitingResult({ waitingResults: [result, ...later], ...payment }: Payment): PaymentChange {
  if (!result) throw new Error(`No result waits for payment ${payment.paymentId}`);
  return onResult({ ...payment, waitingResults: later }, result);
}

const onApproved = (payment: Payment, approved: Signature): PaymentChange =>
  changeTo({ ...payment, isApproved: true }, 'PAYMENT_APPROVED', approved, {});

/** If tax takes all of a payment, nothing goes to the bank, so it is paid at once. */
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
    payment: paid,
    vouchers: [paymentVoucher(paid)],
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
export function onCreditNoteVoided(
  before: Payment,
  requestId: string,
  today: Day,
): Omit<PaymentChange, 'changeClaim'> {
  const payment = withReversed(before, requestId);
  return { payment, vouchers: [paymentReversal(before, payment, today)] };
}
