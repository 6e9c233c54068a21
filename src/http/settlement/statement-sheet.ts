import { availablePaise } from '../../domain/budgets/budget.ts';
import type { Day } from '../../domain/calendar/days.ts';
import { describeRecoveryEntry } from '../../domain/recoveries/recovery.ts';
import { noteOn, owedPaise, totalsOf, type Statement } from '../../domain/settlement/statement.ts';
import { tdsOn } from '../../domain/tax/tds.ts';
import { date, money, type Cell } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';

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

export const statementSheet = (statement: Statement): Table<SheetRow> => ({
  columns: Object.fromEntries(
    COLUMNS.map((column) => [column, (row: SheetRow) => (column === 'date' ? date(row.date) : row[column])]),
  ),
  pages: [sheetRowsOf(statement)],
});
