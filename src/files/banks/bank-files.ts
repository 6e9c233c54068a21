import type { Readable } from 'node:stream';
import { ASCII_RULES, payeeNameOf } from '../../domain/banks/names.ts';
import { narrationOf, rowOf, type FileFacts } from '../../domain/banks/rows.ts';
import type { Day } from '../../domain/calendar/days.ts';
import type { Payment } from '../../domain/payments/payment.ts';
import { inPieces } from '../../platform/pieces.ts';
import { fileFromHelper } from '../helper/ask-helper.ts';
import { money } from '../output/cells.ts';
import { csvOf } from '../output/write-table.ts';

export const bankCsv = (payments: Payment[], date: Day): Readable =>
  csvOf<Payment>({
    columns: {
      paymentId: ({ paymentId }) => paymentId,
      paymentNumber: ({ paymentNumber }) => paymentNumber,
      date: () => date,
      dealerCode: ({ dealer }) => dealer.code,
      accountName: (payment) => payeeNameOf(payment, ASCII_RULES),
      accountNumber: ({ account }) => account?.accountNumber,
      ifsc: ({ account }) => account?.ifsc,
      amount: ({ netPaise }) => money(netPaise),
      narration: (payment) => narrationOf(payment, ASCII_RULES),
    },
    pages: [payments],
  });

/**
 * Text needs no quotes, because no value of a layout can hold its separator. In a workbook only the amount is a number,
 * so that an account keeps its zeros.
 */
export async function layoutFile(payments: Payment[], facts: FileFacts): Promise<Buffer> {
  const { columns, fileType, hasHeader, separator } = facts.layout;
  const header = hasHeader ? columns.map((column) => column.header) : [];
  const lineOf = (row: string[]): string => `${row.join(separator)}\r\n`;
  const cellsOf = (row: string[]): unknown[] =>
    row.map((value, position) =>
      value === '' ? null : columns[position]?.field === 'amount' ? Number(value) : value,
    );
  const pieces: string[] = [];
  for await (const some of inPieces([payments])) {
    const rows = some.map((payment) => rowOf(payment, facts));
    pieces.push(fileType === 'xlsx' ? JSON.stringify(rows.map(cellsOf)) : rows.map(lineOf).join(''));
  }
  return fileType === 'xlsx'
    ? fileFromHelper('writeWorkbook', { header, pieces })
    : Buffer.from((hasHeader ? lineOf(header) : '') + pieces.join(''));
}
