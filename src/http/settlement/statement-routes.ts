import { PAYMENT_ENTRY_KINDS, REQUEST_STATUSES, SETTLEMENT_STATES } from '../../../models/vocabulary.ts';
import { availablePaise } from '../../domain/budgets/budget.ts';
import type { Day } from '../../domain/calendar/days.ts';
import { toRupees } from '../../domain/money.ts';
import { describeRecoveryEntry } from '../../domain/recoveries/recovery.ts';
import { noteOn, owedPaise, totalsOf, type Statement } from '../../domain/settlement/statement.ts';
import { tdsOn } from '../../domain/tax/tds.ts';
import { fileFromHelper } from '../../files/helper/ask-helper.ts';
import { date, money, type Cell } from '../../files/output/cells.ts';
import { XLSX_TYPE } from '../../files/output/write-table.ts';
import { daysQuery } from '../../platform/shapes/query.ts';
import { described, list, nullable, object, oneOf, withDefault } from '../../platform/shapes/shape.ts';
import { readStatement } from '../../services/settlement/statement.ts';
import { budgetFields, presentBudget } from '../budgets/present.ts';
import { budgetTracking, presentFigures } from '../claims/figures.ts';
import { dealerView } from '../people/present.ts';
import { dealerCodeParams } from '../people/schemas.ts';
import { presentRecoveryEntry, recoveryEntryFields, recoveryNames } from '../recoveries/present.ts';
import { exported } from '../routing/exports.ts';
import { download, one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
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

const statementView = view(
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

const COLUMNS = [
  'section',
  'date',
  'reference',
  'description',
  'state',
  'amount',
  'tds',
  'available',
  'invoiceNumber',
  'invoiceTotal',
  'invoiceTds',
  'recovered',
] as const;

type SheetRow = Partial<Record<(typeof COLUMNS)[number], Cell>> & { date: Day | null };

function totalRowsOf(statement: Statement): SheetRow[] {
  const { payablePaise, invoiceTotalPaise, invoiceTdsPaise, paidPaise, tdsPaise, recoveredPaise } =
    totalsOf(statement);
  return [
    {
      section: 'Total of claims',
      date: null,
      amount: money(payablePaise),
      invoiceTotal: money(invoiceTotalPaise),
      invoiceTds: money(invoiceTdsPaise),
    },
    {
      section: 'Total of payments',
      date: null,
      amount: money(paidPaise),
      tds: money(tdsPaise),
      recovered: money(recoveredPaise || null),
    },
  ];
}

/** A spreadsheet has all parts of the statement in one table. */
const sheetRowsOf = (statement: Statement): SheetRow[] => [
  ...statement.allocations.map((budget) => ({
    section: 'Allocation',
    date: budget.effectiveExpiresOn,
    reference: budget.budgetCode,
    description: budget.name,
    state: budget.isClosed ? 'CLOSED' : 'OPEN',
    amount: money(budget.amountPaise),
    available: money(availablePaise(budget)),
  })),
  ...statement.claims.map(
    ({ openedOn, requestNumber, title, status, settlementState, budgetTracking, invoice }) => ({
      section: 'Claim',
      date: openedOn,
      reference: requestNumber,
      description: title,
      state: settlementState === 'NOT_DUE' ? status : settlementState,
      amount: money(budgetTracking.payableAmount),
      invoiceNumber: invoice?.invoiceNumber,
      invoiceTotal: money(invoice?.totalPaise),
      invoiceTds: money(invoice && tdsOn(invoice)),
    }),
  ),
  ...statement.payments.map((payment) => ({
    section: 'Payment',
    date: payment.date,
    reference: payment.reference,
    description: [noteOn(payment) ?? [], payment.requestNumbers.join(', ')].flat().join('. '),
    state: payment.method,
    amount: money(payment.amountPaise),
    tds: money(payment.tdsPaise),
    invoiceNumber: payment.invoiceNumbers.join(', '),
    recovered: money(payment.recoveredPaise),
  })),
  ...statement.recoveries.map((line) => ({
    section: 'Recovery',
    date: line.date,
    reference: line.recoveryNumber,
    description: describeRecoveryEntry(line),
    state: line.kind,
    amount: money(line.amountPaise),
  })),
  ...totalRowsOf(statement),
  {
    section: 'Owed',
    date: statement.asOf,
    amount: money(owedPaise(statement)),
    invoiceTds: money(statement.withheldPaise),
  },
  ...(statement.toRecoverPaise > 0
    ? [{ section: 'To recover', date: statement.asOf, amount: money(statement.toRecoverPaise) }]
    : []),
];

export const statementRoutes = [
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/statement',
    summary: "Read a dealer's allocations, claims, payments and what it is owed",
    needs: ['payments.read', 'business.read'],
    isHeavy: true,
    params: dealerCodeParams,
    query: object(daysQuery),
    returns: one(statementView),
    handle: (call, { params, query }) => readStatement(call, params.dealerCode, query),
  }),
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/statement/export',
    summary: 'Export the same statement',
    needs: ['payments.read', 'business.read'],
    isHeavy: true,
    params: dealerCodeParams,
    query: object({ ...daysQuery, format: withDefault(oneOf(['csv', 'xlsx', 'pdf']), 'csv') }),
    returns: download('text/csv', XLSX_TYPE, 'application/pdf'),
    handle: async (call, { params, query }) => {
      const statement = await readStatement(call, params.dealerCode, query);
      const name = `statement-${params.dealerCode.replaceAll('/', '-')}`;
      if (query.format !== 'pdf') {
        const columns = Object.fromEntries(
          COLUMNS.map((column) => [
            column,
            (row: SheetRow) => (column === 'date' ? date(row.date) : row[column]),
          ]),
        );
        return exported(name, query.format, { columns, pages: [sheetRowsOf(statement)] });
      }
      return {
        fileName: `${name}.pdf`,
        contentType: 'application/pdf',
        content: await fileFromHelper('statementPdf', statement),
      };
    },
  }),
];
