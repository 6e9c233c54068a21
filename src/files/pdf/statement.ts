import { formatDay } from '../../domain/calendar/days.ts';
import { availablePaise } from '../../domain/budgets/budget.ts';
import { formatPaise } from '../../domain/money.ts';
import { describeRecoveryEntry } from '../../domain/recoveries/recovery.ts';
import { noteOn, owedPaise, totalsOf, type Statement } from '../../domain/settlement/statement.ts';
import { tdsOn } from '../../domain/tax/tds.ts';
import { inWords, normalizeSpaces } from '../../domain/text.ts';
import {
  amountColumn,
  amountRow,
  finishPdf,
  heading,
  MUTED,
  newPdf,
  table,
  write,
  type Pdf,
  type PdfColumn,
} from './layout.ts';

function section(pdf: Pdf, title: string, columns: PdfColumn[], rows: string[][], total?: string[]): void {
  heading(pdf, title);
  if (rows.length === 0) write(pdf, 'None.', { color: MUTED });
  else table(pdf, columns, rows, total);
}

export function statementPdf(statement: Statement): Promise<Buffer> {
  const { dealer, from, to, asOf, allocations, claims, payments } = statement;
  const title = `Statement of ${dealer.dealerCode ?? ''}`;
  const totals = totalsOf(statement);
  const totalRow = (...amounts: number[]): string[] => ['Total', '', '', ...amounts.map(formatPaise)];
  const pdf = newPdf(title);
  write(pdf, `${title} · from ${from ? formatDay(from) : 'the beginning'} to ${formatDay(to ?? asOf)}`, {
    color: MUTED,
  });
  write(pdf, dealer.displayName, { size: 18, bold: true });

  heading(pdf, `Owed on ${formatDay(asOf)}`);
  amountRow(pdf, 'Invoiced, with GST', statement.invoicedPaise);
  amountRow(pdf, 'Awaiting an invoice', statement.awaitingInvoicePaise);
  amountRow(pdf, 'In all', owedPaise(statement));
  if (statement.toRecoverPaise > 0) amountRow(pdf, 'Owed back, to come off that', statement.toRecoverPaise);
  section(
    pdf,
    `Allocations on ${formatDay(asOf)}`,
    [
      { title: 'Allocation', width: 105 },
      { title: 'Expires', width: 62 },
      ...['Amount', 'Reserved', 'Spent', 'Available'].map(amountColumn),
    ],
    allocations.map((budget) => [
      budget.name,
      budget.isClosed ? 'Closed' : budget.effectiveExpiresOn ? formatDay(budget.effectiveExpiresOn) : '',
      ...[budget.amountPaise, budget.reservedPaise, budget.spentPaise, availablePaise(budget)].map(
        formatPaise,
      ),
    ]),
  );
  section(
    pdf,
    'Claims',
    [
      { title: 'Opened', width: 62 },
      { title: 'Claim', width: 175 },
      { title: 'State', width: 90 },
      ...['Proposed', 'Payable'].map(amountColumn),
    ],
    claims.map(({ openedOn, requestNumber, title, status, settlementState, budgetTracking }) => [
      formatDay(openedOn),
      `${requestNumber} ${normalizeSpaces(title)}`,
      inWords(settlementState === 'NOT_DUE' ? status : settlementState),
      ...[budgetTracking.proposedBudget, budgetTracking.payableAmount].map(formatPaise),
    ]),
    totalRow(totals.proposedPaise, totals.payablePaise),
  );
  section(
    pdf,
    'Invoices of these claims',
    [
      { title: 'Date', width: 62 },
      { title: 'Invoice', width: 95 },
      { title: 'Claim', width: 90 },
      ...['Without GST', 'With GST', 'TDS'].map(amountColumn),
    ],
    claims.flatMap(({ requestNumber, invoice }) =>
      invoice
        ? [
            [
              formatDay(invoice.invoiceDate),
              invoice.invoiceNumber,
              requestNumber,
              ...[invoice.taxableValuePaise, invoice.totalPaise, tdsOn(invoice)].map(formatPaise),
            ],
          ]
        : [],
    ),
    totalRow(totals.taxableValuePaise, totals.invoiceTotalPaise, totals.invoiceTdsPaise),
  );
  section(
    pdf,
    'Payments',
    [
      { title: 'Date', width: 62 },
      { title: 'Paid by', width: 105 },
      { title: 'For', width: 160 },
      ...['TDS', 'Amount'].map(amountColumn),
    ],
    payments.map((payment) => [
      formatDay(payment.date),
      [
        `${inWords(payment.method)} ${payment.reference}`,
        noteOn(payment) ?? [],
        payment.recoveredPaise ? `${formatPaise(payment.recoveredPaise)} recovered` : [],
      ]
        .flat()
        .join('. '),
      payment.requestNumbers
        .map((number, position) => `${number} (${payment.invoiceNumbers[position] ?? ''})`)
        .join(', '),
      ...[payment.tdsPaise, payment.amountPaise].map(formatPaise),
    ]),
    totalRow(totals.tdsPaise, totals.paidPaise),
  );
  if (statement.recoveries.length > 0)
    section(
      pdf,
      'Recoveries',
      [
        { title: 'Date', width: 62 },
        { title: 'Recovery', width: 140 },
        { title: 'What', width: 209 },
        amountColumn('Owed back'),
      ],
      statement.recoveries.map((line) => [
        formatDay(line.date),
        line.recoveryNumber,
        normalizeSpaces(describeRecoveryEntry(line)),
        formatPaise(line.amountPaise),
      ]),
    );
  return finishPdf(pdf, title);
}
