import { Readable } from 'node:stream';
import type { VoucherKind } from '../../../models/vocabulary.ts';
import { accountName, type AccountNames } from '../../domain/journal/accounts.ts';
import type { Voucher, VoucherLine } from '../../domain/journal/vouchers.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { inPieces } from '../../platform/pieces.ts';
import { money } from '../output/cells.ts';
import { csvOf } from '../output/write-table.ts';
import { decimalOf, XML_DECLARATION, xmlOf } from '../output/xml.ts';

export interface Journal {
  names: AccountNames;
  pages: AsyncIterable<Voucher[]>;
}

type Row = VoucherLine & { voucher: Voucher };

export function journalCsv({ names, pages }: Journal): Readable {
  async function* rows(): AsyncGenerator<Row[]> {
    for await (const page of pages)
      yield page.flatMap((voucher) => voucher.lines.map((line) => ({ ...line, voucher })));
  }
  return csvOf<Row>({
    columns: {
      date: ({ voucher }) => voucher.bookedOn,
      voucher: ({ voucher }) => voucher.voucherId,
      account: ({ account, voucher }) => accountName(names, account, voucher),
      debit: ({ amountPaise }) => money(amountPaise > 0 ? amountPaise : null),
      credit: ({ amountPaise }) => money(amountPaise < 0 ? -amountPaise : null),
      narration: ({ voucher }) => normalizeSpaces(voucher.narration),
    },
    pages: rows(),
  });
}

const TALLY_TYPES: Record<VoucherKind, string> = {
  INVOICE: 'Purchase',
  CREDIT_NOTE: 'Credit Note',
  PAYMENT: 'Payment',
  REVERSAL: 'Journal',
};

/** Tally writes a debit as "deemed positive", with a negative amount. */
const tallyVoucher = (voucher: Voucher, names: AccountNames): object => ({
  '@VCHTYPE': TALLY_TYPES[voucher.kind],
  '@ACTION': 'Create',
  '@REMOTEID': voucher.voucherId,
  DATE: voucher.bookedOn.replaceAll('-', ''),
  VOUCHERTYPENAME: TALLY_TYPES[voucher.kind],
  VOUCHERNUMBER: voucher.voucherId,
  PARTYLEDGERNAME: accountName(names, 'dealer', voucher),
  NARRATION: normalizeSpaces(voucher.narration),
  'ALLLEDGERENTRIES.LIST': voucher.lines.map(({ account, amountPaise }) => ({
    LEDGERNAME: accountName(names, account, voucher),
    ISDEEMEDPOSITIVE: amountPaise > 0 ? 'Yes' : 'No',
    AMOUNT: decimalOf(-amountPaise),
  })),
});

export function journalForTally({ names, pages }: Journal): Readable {
  async function* parts(): AsyncGenerator<string> {
    yield `${XML_DECLARATION}<ENVELOPE>\n${xmlOf({ HEADER: { TALLYREQUEST: 'Import Data' } })}<BODY>\n<IMPORTDATA>\n`;
    yield `${xmlOf({ REQUESTDESC: { REPORTNAME: 'Vouchers' } })}<REQUESTDATA>\n`;
    for await (const page of inPieces(pages))
      yield page
        .map((voucher) => xmlOf({ TALLYMESSAGE: { VOUCHER: tallyVoucher(voucher, names) } }))
        .join('');
    yield '</REQUESTDATA>\n</IMPORTDATA>\n</BODY>\n</ENVELOPE>\n';
  }
  return Readable.from(parts(), { objectMode: false });
}
