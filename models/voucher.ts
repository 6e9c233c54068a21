import type { StoredVoucher } from '../src/domain/journal/vouchers.ts';
import {
  collection,
  decimal,
  integer,
  listOf,
  nullable,
  oneOf,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { JOURNAL_ACCOUNTS, VOUCHER_KINDS } from './vocabulary.ts';

/** The journal. A voucher is saved in the transaction of the document or payment that it books. */
export const voucherSchema = collection<WithId<StoredVoucher>>('vouchers', {
  voucherId: text,
  remoteId: text,
  kind: oneOf(VOUCHER_KINDS),
  date: text,
  bookedOn: text,
  dealer: subdocument({ userId: text, code: text, name: text }),
  narration: text,
  reference: nullable(text),
  sourceId: text,
  invoice: nullable(
    subdocument({
      requestNumber: text,
      invoiceNumber: text,
      invoiceDate: text,
      dealerGstin: nullable(text),
      companyGstin: text,
      gstRates: listOf(decimal),
      irn: nullable(text),
    }),
  ),
  budgetCode: nullable(text),
  bills: listOf(subdocument({ invoiceNumber: text, invoiceDate: nullable(text), amountPaise: integer })),
  lines: listOf(subdocument({ account: oneOf(JOURNAL_ACCOUNTS), amountPaise: integer })),
  owedPaise: nullable(integer),
})
  .index({ bookedOn: 1, _id: 1 }, { name: 'booked' })
  // A dealer's ledger and its balances. A `remoteId` begins with its time, so a day is in the order of booking.
  .index({ 'dealer.userId': 1, bookedOn: 1, remoteId: 1, owedPaise: 1 }, { name: 'ledger' })
  // These two find a dealer's invoices, to match them with the GST returns.
  .index(
    { 'invoice.dealerGstin': 1, 'invoice.invoiceDate': 1 },
    { name: 'invoiceGstin', partialFilterExpression: { 'invoice.dealerGstin': { $gt: '' } } },
  )
  .index(
    { 'dealer.userId': 1, 'invoice.invoiceDate': 1 },
    { name: 'noGstin', partialFilterExpression: { 'invoice.dealerGstin': { $type: 'null' } } },
  )
  .index({ sourceId: 1 }, { name: 'source' });
