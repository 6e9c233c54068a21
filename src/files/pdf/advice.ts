import { formatDay } from '../../domain/calendar/days.ts';
import { formatPaise } from '../../domain/money.ts';
import { lastDigitsOf } from '../../domain/payments/payee.ts';
import { nettingsOf, type Payment } from '../../domain/payments/payment.ts';
import { amountColumn, amountRow, finishPdf, heading, MUTED, newPdf, table, write } from './layout.ts';

function howPaid({ account, reference, date, netPaise }: Payment): string {
  if (!account) return `Credit note ${reference ?? ''} of ${formatDay(date)}`;
  if (netPaise === 0) return `Settled on ${formatDay(date)}, with nothing left to send to the bank`;
  return `Paid on ${formatDay(date)} into the account ending in ${lastDigitsOf(account)} at ${account.ifsc}${reference ? `, reference ${reference}` : ''}`;
}

/** The remittance advice ties a payment's amount to its invoices and to the tax that was withheld. */
export function advicePdf(payment: Payment, companyName: string | undefined): Promise<Buffer> {
  const { paymentNumber, dealer, invoices, withholding, grossPaise, tdsPaise, recoveredPaise, netPaise } =
    payment;
  const title = `Remittance advice ${paymentNumber}`;
  const pdf = newPdf(title);
  write(pdf, companyName ? `${title} · from ${companyName}` : title, { color: MUTED });
  write(pdf, `${dealer.name} (${dealer.code})`, { size: 18, bold: true });
  write(pdf, howPaid(payment));

  heading(pdf, 'Amount');
  amountRow(pdf, 'Invoices, with GST', grossPaise);
  amountRow(pdf, 'Less TDS', tdsPaise);
  if (recoveredPaise) amountRow(pdf, 'Less recoveries', recoveredPaise);
  amountRow(pdf, payment.account ? 'Paid' : 'Credited', netPaise);

  heading(pdf, 'Invoices');
  table(
    pdf,
    [
      { title: 'Claim', width: 95 },
      { title: 'Invoice', width: 90 },
      { title: 'Date', width: 62 },
      ...['Value', 'GST, round-off', 'Total'].map(amountColumn),
    ],
    invoices.map(
      ({ requestNumber, invoiceNumber, invoiceDate, taxableValuePaise, totalPaise, isReversed }) => [
        isReversed ? `${requestNumber} (since voided)` : requestNumber,
        invoiceNumber,
        formatDay(invoiceDate),
        ...[taxableValuePaise, totalPaise - taxableValuePaise, totalPaise].map(formatPaise),
      ],
    ),
  );

  if (recoveredPaise) {
    heading(pdf, 'Recoveries');
    table(
      pdf,
      [{ title: 'Recovery', width: 407 }, amountColumn('Taken off')],
      nettingsOf(invoices).map(({ recoveryNumber, amountPaise }) => [
        recoveryNumber,
        formatPaise(amountPaise),
      ]),
    );
  }

  if (withholding && tdsPaise > 0) {
    heading(pdf, 'Tax deducted at source');
    write(
      pdf,
      `On the value without GST, ${withholding.pan ? `for PAN ${withholding.pan}` : 'for lack of a PAN'}, rounded to the rupee.`,
      { gapAfter: 8 },
    );
    table(
      pdf,
      [{ title: 'Invoice', width: 247 }, ...['Value', 'Taxed value', 'TDS'].map(amountColumn)],
      invoices.map((invoice) => [
        invoice.invoiceNumber,
        ...[invoice.taxableValuePaise, invoice.taxedPaise, invoice.tdsPaise].map(formatPaise),
      ]),
    );
    write(
      pdf,
      "Once a year's invoices pass the threshold, the earlier ones that bore no tax are taxed too.",
      { size: 8.5, color: MUTED },
    );
  }
  return finishPdf(pdf, title);
}
