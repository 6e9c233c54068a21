import type { DealerLedger } from '../src/domain/journal/dealer-ledger.ts';
import { collection, listOf, text, type WithId } from './fields.ts';

/** The `_id` is the dealer's. A ledger is saved in the transaction of the dealer's first voucher. */
export const dealerLedgerSchema = collection<WithId<DealerLedger & { keys: string[] }>>('dealer_ledgers', {
  dealerId: text,
  code: text,
  name: text,
  distinctName: text,
  keys: listOf(text),
}).index({ keys: 1 }, { name: 'keys', unique: true });
