import { availablePaise } from '../../domain/budgets/budget.ts';
import { formatPaise } from '../../domain/money.ts';
import { noteOn, owedPaise, type Statement } from '../../domain/settlement/statement.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import {
  amountColumn,
  amountRow,
  finishPdf,
  heading,
  inWords,
  MUTED,
  newPdf,
  table,
  write,
  type Pdf,
  type PdfColumn,
} from './layout.ts';

function section(pdf: Pdf, title: string, columns: PdfColumn[], rows: string[][]): void {
  heading(pdf, title);
  if (rows.length === 0) write(pdf, 'None.', { color: MUTED });
  else table(pdf, columns, rows);
}

export function statementPdf(statement: Statement): Promise<Buffer> {
  const { dealer, from, to, asOf, allocations, claims, payments } = statement;
  const title = `Statement of ${dealer.dealerCode ?? ''}`;
  const pdf = newPdf(title);
  write(pdf, `${title} · from ${from ?? 'the beginning'} to ${to ?? asOf}`, { color: MUTED });
  write(pdf, dealer.displayName, { size: 18, bold: true });

  heading(pdf, `Owed on ${asOf}`);
  amountRow(pdf, 'Invoiced, with GST', statement.invoicedPaise);
  amountRow(pdf, 'Awaiting an invoice', statement.awaitingInvoicePaise);
  amountRow(pdf, 'In all', owedPaise(statement));
  section(
    pdf,
    `Allocations on ${asOf}`,
    [
      { title: 'Allocation', width: 105 },
      { title: 'Expires', width: 62 },
      ...['Amount', 'Reserved', 'Spent', 'Available'].map(amountColumn),
    ],
    allocations.map((budget) => [
      budget.name,
      budget.isClosed ? 'Closed' : (budget.effectiveExpiresOn ?? ''),
      ...[budget.amountPaise, budget.reservedPaise, budget.spentPaise, availablePaise(budget)].map(
        formatPaise,
      ),
    ]),
  );
  section(
    pdf,
    'Claims',
    [
      { title: 'Opened', width: 58 },
      { title: 'Claim', width: 179 },
      { title: 'State', width: 90 },
      ...['Proposed', 'Payable'].map(amountColumn),
    ],
    claims.map(({ openedOn, requestNumber, title, status, settlementState, budgetTracking }) => [
      openedOn,
      `${requestNumber} ${normalizeSpaces(title)}`,
      inWords(settlementState === 'NOT_DUE' ? status : settlementState),
      ...[budgetTracking.proposedBudget, budgetTracking.payableAmount].map(formatPaise),
    ]),
  );
  section(
    pdf,
    'Payments',
    [
      { title: 'Date', width: 58 },
      { title: 'Paid by', width: 139 },
      { title: 'For', width: 130 },
      ...['TDS', 'Amount'].map(amountColumn),
    ],
    payments.map((payment) => [
      payment.date,
      [`${inWords(payment.method)} ${payment.reference}`, noteOn(payment) ?? []].flat().join('. '),
      payment.requestNumbers.join(', '),
      ...[payment.tdsPaise, payment.amountPaise].map(formatPaise),
    ]),
  );
  return finishPdf(pdf, title);
}
