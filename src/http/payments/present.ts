import {
  HOLD_REASONS,
  PAYMENT_METHODS,
  PAYMENT_STATUSES,
  RUN_STATUSES,
  type PaymentStatus,
} from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { toRupees } from '../../domain/money.ts';
import type { HeldClaim } from '../../domain/payments/holds.ts';
import { latestResultOf, nettingsOf, taxedValueOf, type Payment } from '../../domain/payments/payment.ts';
import type { Amounts, ResultSum } from '../../domain/payments/run.ts';
import { isStaff } from '../../domain/people/user.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import {
  described,
  list,
  named,
  nullable,
  object,
  oneOf,
  optional,
  type Infer,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import { EDITABLE } from '../../services/editions.ts';
import type { RunInDetail } from '../../services/payments/find.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import { amount, count, instant, number, person, pickFields, string, view } from '../routing/views.ts';
import { claimPaymentFields } from '../settlement/present.ts';

const bankAccount = named(
  'BankAccount',
  object({ accountName: string, accountNumber: string, ifsc: string }),
);

const amountFields = {
  grossAmount: amount,
  tdsAmount: amount,
  recoveredAmount: described(amount, 'What is netted of recoveries, and so not paid'),
  netAmount: amount,
};

const presentAmounts = ({
  grossPaise,
  tdsPaise,
  recoveredPaise,
  netPaise,
}: Amounts): ObjectOf<typeof amountFields> => ({
  grossAmount: toRupees(grossPaise),
  tdsAmount: toRupees(tdsPaise),
  recoveredAmount: toRupees(recoveredPaise ?? 0),
  netAmount: toRupees(netPaise),
});

const runFields = {
  runId: string,
  runNumber: string,
  method: oneOf(PAYMENT_METHODS),
  date: string,
  includeFlagged: boolean,
  status: oneOf(RUN_STATUSES),
  isBusy: described(boolean, 'True until its making, a decision or results have reached every claim'),
  claims: count,
  payments: count,
  held: count,
};

const resultSum = named('ResultSum', object({ payments: count, netAmount: amount }));

function presentResults(sums: ResultSum[], wanted: PaymentStatus): Infer<typeof resultSum> {
  const { payments = 0, netPaise = 0 } = sums.find(({ status }) => status === wanted) ?? {};
  return { payments, netAmount: toRupees(netPaise) };
}

export const runView = view(
  'PaymentRun',
  object({
    ...runFields,
    ...amountFields,
    createdBy: person,
    createdAt: instant,
    approvedBy: nullable(person),
    approvedAt: nullable(instant),
    cancelledBy: nullable(person),
    cancelledAt: nullable(instant),
    reason: nullable(string),
    results: described(
      object({ pending: resultSum, paid: resultSum, failed: resultSum }),
      'All 0 unless the run is approved',
    ),
    whyNotApprove: described(optional(nullable(string)), 'On reading one draft: why you may not approve it'),
    cautioned: described(
      optional(count),
      `On reading one draft of at most ${LIMITS.cautionSearchClaims} claims: its payments with cautions`,
    ),
    bankLayout: described(
      optional(object({ layoutCode: string, name: string })),
      "On reading one approved run: the company's usual layout",
    ),
    etag: etagField,
  }),
  (run: RunInDetail) => ({
    ...pickFields(runFields, run),
    ...presentAmounts(run),
    createdBy: run.made.by,
    createdAt: run.made.at,
    approvedBy: run.approved?.by ?? null,
    approvedAt: run.approved?.at ?? null,
    cancelledBy: run.cancelled?.by ?? null,
    cancelledAt: run.cancelled?.at ?? null,
    reason: run.cancelled?.reason ?? null,
    results: {
      pending: presentResults(run.results, 'PENDING'),
      paid: presentResults(run.results, 'PAID'),
      failed: presentResults(run.results, 'FAILED'),
    },
    whyNotApprove: run.whyNotApprove,
    cautioned: run.cautioned,
    bankLayout: run.bankLayout,
    etag: etagOf(EDITABLE.run.editionOf(run)),
  }),
  EDITABLE.run.editionOf,
);

const invoiceFields = {
  requestId: string,
  requestNumber: string,
  invoiceNumber: string,
  invoiceDate: string,
  isReversed: boolean,
};

export const paymentView = view(
  'Payment',
  object({
    ...claimPaymentFields,
    ...amountFields,
    dealerCode: string,
    dealerName: string,
    payee: described(nullable(bankAccount), 'As it was when the run was made'),
    requestIds: list(string),
    invoices: list(
      object({ ...invoiceFields, taxableValue: amount, totalAmount: amount, tdsAmount: amount }),
    ),
    recoveries: described(
      list(object({ recoveryId: string, recoveryNumber: string, requestId: string, amount })),
      'The parts of `recoveredAmount`',
    ),
    cautions: described(
      list(string),
      'What its approver, or whoever sends it to the bank, should know. It is empty for a dealer',
    ),
    wasHeld: described(boolean, 'Its dealer was put on hold after its approval. It is false for a dealer'),
    failureReason: described(nullable(string), 'Why it failed, if that was reported'),
    tdsRate: described(number, 'That of the last invoice that bears TDS'),
    taxedValue: described(amount, 'What the TDS is on, with any catch-up'),
    etag: etagField,
  }),
  (payment: Payment & { cautions?: string[] }, { actor }: Call) => ({
    cautions: payment.cautions ?? [],
    ...pickFields(claimPaymentFields, payment),
    ...presentAmounts(payment),
    dealerCode: payment.dealer.code,
    dealerName: payment.dealer.name,
    payee: payment.account,
    wasHeld: isStaff(actor) && payment.wasHeld === true,
    failureReason: payment.failureReason ?? null,
    requestIds: payment.invoices.map(({ requestId }) => requestId),
    invoices: payment.invoices.map((invoice) => ({
      ...pickFields(invoiceFields, invoice),
      taxableValue: toRupees(invoice.taxableValuePaise),
      totalAmount: toRupees(invoice.totalPaise),
      tdsAmount: toRupees(invoice.tdsPaise),
    })),
    recoveries: nettingsOf(payment.invoices).map(({ amountPaise, ...names }) => ({
      ...names,
      amount: toRupees(amountPaise),
    })),
    tdsRate: payment.withholding?.ratePercent ?? 0,
    taxedValue: toRupees(taxedValueOf(payment)),
    etag: etagOf(EDITABLE.payment.editionOf(payment)),
  }),
  EDITABLE.payment.editionOf,
);

export const resultChangeView = view(
  'ResultChange',
  object({
    paymentNumber: string,
    dealerName: string,
    netAmount: amount,
    status: oneOf(PAYMENT_STATUSES),
    reference: nullable(string),
    date: string,
    failureReason: nullable(string),
  }),
  (payment: Payment) => {
    const { status, reference, date } = latestResultOf(payment);
    const { paymentNumber, dealer, netPaise } = payment;
    const failureReason = payment.waitingResults.at(-1)?.failureReason ?? null;
    return {
      paymentNumber,
      dealerName: dealer.name,
      netAmount: toRupees(netPaise),
      status,
      reference,
      date,
      failureReason,
    };
  },
);

const heldFields = { requestId: string, requestNumber: string, dealerCode: string };

export const heldView = view(
  'HeldClaim',
  object({ ...heldFields, reasons: list(oneOf(HOLD_REASONS)), messages: list(string) }),
  (held: HeldClaim) => ({
    ...pickFields(heldFields, held),
    reasons: unique(held.holds.map(({ reason }) => reason)),
    messages: held.holds.map(({ message }) => message),
  }),
);
