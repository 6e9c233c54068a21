import { PAYMENT_ENTRY_KINDS, REQUEST_STATUSES, SETTLEMENT_STATES } from '../../../models/vocabulary.ts';
import { toRupees } from '../../domain/money.ts';
import { noteOn, owedPaise, type Statement } from '../../domain/settlement/statement.ts';
import { tdsOn } from '../../domain/tax/tds.ts';
import { described, list, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { budgetFields, presentBudget } from '../budgets/present.ts';
import { budgetTracking, presentFigures } from '../claims/figures.ts';
import { dealerView } from '../people/present.ts';
import { presentRecoveryEntry, recoveryEntryFields, recoveryNames } from '../recoveries/present.ts';
import { amount, pickFields, string, stringOrNull, view } from '../routing/views.ts';

const claimFields = {
  requestId: string,
  requestNumber: string,
  title: string,
  activityType: string,
  budgetCode: stringOrNull,
  programmeCode: stringOrNull,
  status: oneOf(REQUEST_STATUSES),
  settlementState: oneOf(SETTLEMENT_STATES),
  openedOn: string,
  expectedPaymentDate: stringOrNull,
};

const paymentFields = {
  kind: described(oneOf(PAYMENT_ENTRY_KINDS), 'A reversal has negative amounts, and a correction has none'),
  date: string,
  method: string,
  reference: string,
  paymentId: stringOrNull,
  requestNumbers: list(string),
  invoiceNumbers: list(string),
};

export const statementView = view(
  'Statement',
  object({
    dealer: dealerView.shape,
    from: stringOrNull,
    to: stringOrNull,
    asOf: string,
    allocations: list(object(budgetFields)),
    claims: list(
      object({
        ...claimFields,
        budgetTracking,
        invoiceNumber: stringOrNull,
        invoiceTotal: nullable(amount),
        tdsAmount: nullable(amount),
      }),
    ),
    payments: list(
      object({
        ...paymentFields,
        note: stringOrNull,
        tdsAmount: amount,
        recoveredAmount: amount,
        amount: described(amount, 'After TDS and recoveries'),
      }),
    ),
    recoveries: described(
      list(object({ ...recoveryNames, ...recoveryEntryFields })),
      "The period's changes to what the dealer owes back",
    ),
    toRecover: described(amount, 'What the dealer owes back, whatever the period. It is no part of `owed`'),
    owed: described(amount, 'The sum of `invoiced` and `awaitingInvoice`, whatever the period'),
    invoiced: described(amount, 'Unpaid invoices, with GST'),
    withheld: described(amount, 'The TDS on the unpaid invoices, which their payments will leave out'),
    awaitingInvoice: described(amount, 'Approved claims without an invoice, without GST'),
  }),
  (statement: Statement, call) => ({
    dealer: dealerView.present(statement.dealer, call),
    from: statement.from,
    to: statement.to,
    asOf: statement.asOf,
    allocations: statement.allocations.map(presentBudget),
    claims: statement.claims.map((claim) => ({
      ...pickFields(claimFields, claim),
      budgetTracking: presentFigures(claim.budgetTracking),
      invoiceNumber: claim.invoice?.invoiceNumber ?? null,
      invoiceTotal: claim.invoice && toRupees(claim.invoice.totalPaise),
      tdsAmount: claim.invoice && toRupees(tdsOn(claim.invoice)),
    })),
    payments: statement.payments.map((payment) => ({
      ...pickFields(paymentFields, payment),
      note: noteOn(payment),
      tdsAmount: toRupees(payment.tdsPaise),
      recoveredAmount: toRupees(payment.recoveredPaise ?? 0),
      amount: toRupees(payment.amountPaise),
    })),
    recoveries: statement.recoveries.map((line) => ({
      ...pickFields(recoveryNames, line),
      ...presentRecoveryEntry(line),
    })),
    toRecover: toRupees(statement.toRecoverPaise),
    owed: toRupees(owedPaise(statement)),
    invoiced: toRupees(statement.invoicedPaise),
    withheld: toRupees(statement.withheldPaise),
    awaitingInvoice: toRupees(statement.awaitingInvoicePaise),
  }),
);
