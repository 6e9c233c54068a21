import type { HoldRecord } from '../src/domain/payments/dealer-hold.ts';
import { collection, integer, nullable, signatureFields, subdocument, text, type WithId } from './fields.ts';

/** Each has its dealer's id. Earlier holds are in the audit log. */
export const dealerHoldSchema = collection<WithId<HoldRecord>>('dealer_holds', {
  dealerId: text,
  hold: nullable(subdocument({ ...signatureFields, reason: text })),
  stamp: integer,
})
  // Holds only the dealers who are on hold now.
  .index({ dealerId: 1 }, { name: 'onHold', partialFilterExpression: { 'hold.reason': { $gt: '' } } });
