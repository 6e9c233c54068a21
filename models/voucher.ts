import type { Voucher } from '../src/domain/journal/vouchers.ts';
import { collection, integer, listOf, oneOf, subdocument, text, type WithId } from './fields.ts';
import { JOURNAL_ACCOUNTS, VOUCHER_KINDS } from './vocabulary.ts';

/** The journal. A voucher is saved in the transaction of the document or payment that it books. */
export const voucherSchema = collection<WithId<Voucher>>('vouchers', {
  voucherId: text,
  kind: oneOf(VOUCHER_KINDS),
  date: text,
  bookedOn: text,
  dealer: subdocument({ code: text, name: text }),
  narration: text,
  sourceId: text,
  lines: listOf(subdocument({ account: oneOf(JOURNAL_ACCOUNTS), amountPaise: integer })),
})
  .index({ bookedOn: 1, _id: 1 }, { name: 'booked' })
  .index({ sourceId: 1 }, { name: 'source' });
