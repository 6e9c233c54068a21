import type { Readable } from 'node:stream';
import { billsOfLine, type VoucherLine } from '../../domain/journal/vouchers.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { money } from '../output/cells.ts';
import { csvOf } from '../output/write-table.ts';
import type { ExportedVoucher } from './exported-voucher.ts';

type Row = VoucherLine & { voucher: ExportedVoucher };

export function journalCsv(pages: AsyncIterable<ExportedVoucher[]>): Readable {
  async function* rows(): AsyncGenerator<Row[]> {
    for await (const page of pages)
      yield page.flatMap((voucher) => voucher.lines.map((line) => ({ ...line, voucher })));
  }
  return csvOf<Row>({
    // Importers read these columns by position, so a new one goes at the end.
    columns: {
      date: ({ voucher }) => voucher.bookedOn,
      voucher: ({ voucher }) => voucher.voucherId,
      account: ({ account, voucher }) => voucher.nameOf(account),
      debit: ({ amountPaise }) => money(amountPaise > 0 ? amountPaise : null),
      credit: ({ amountPaise }) => money(amountPaise < 0 ? -amountPaise : null),
      narration: ({ voucher }) => normalizeSpaces(voucher.narration),
      documentDate: ({ voucher }) => voucher.date,
      dealerCode: ({ voucher }) => voucher.dealer.code,
      invoiceNumber: ({ voucher }) => voucher.invoice?.invoiceNumber,
      invoiceDate: ({ voucher }) => voucher.invoice?.invoiceDate,
      dealerGstin: ({ voucher }) => voucher.invoice?.dealerGstin,
      billToGstin: ({ voucher }) => voucher.invoice?.companyGstin,
      costCentre: ({ account, voucher }) => (account === 'expense' ? voucher.costCentre : null),
      bills: ({ voucher, ...line }) =>
        line.account === 'dealer'
          ? billsOfLine(voucher, line)
              .map(({ invoiceNumber }) => invoiceNumber)
              .join(' ')
          : null,
    },
    pages: rows(),
  });
}
