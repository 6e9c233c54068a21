import type { Earnings } from '../src/domain/earnings/earnings.ts';
import type { Purchase } from '../src/domain/earnings/purchase.ts';
import {
  collection,
  instant,
  integer,
  nullable,
  paise,
  person,
  subdocument,
  text,
  uniqueWhereSet,
  type WithId,
} from './fields.ts';

/** The id begins with the purchase's date, so a range of days is a range of ids. A voided purchase gives up its key. */
export type PurchaseDocument = WithId<Purchase> & { key: string | null };

export const purchaseSchema = collection<PurchaseDocument>('purchases', {
  key: nullable(text),
  programmeCode: text,
  dealerId: text,
  reference: text,
  date: text,
  amountPaise: integer,
  recordedAt: instant,
  recordedBy: nullable(person),
  voided: nullable(subdocument({ at: instant, by: nullable(person), reason: nullable(text) })),
})
  // Finds a purchase that is sent again.
  .index({ key: 1 }, uniqueWhereSet('key'))
  // A programme's purchases, and one dealer's, by date.
  .index({ programmeCode: 1, _id: 1 }, { name: 'programme' })
  .index({ dealerId: 1, programmeCode: 1, _id: 1 }, { name: 'dealer' });

export const earningsSchema = collection<WithId<Earnings>>('earnings', {
  programmeCode: text,
  dealerId: text,
  boughtPaise: paise,
  returnedPaise: paise,
  earnedPaise: paise,
  grantedPaise: paise,
  waitingSince: nullable(instant),
})
  .index({ programmeCode: 1, _id: 1 }, { name: 'programme' })
  .index({ dealerId: 1, _id: 1 }, { name: 'dealer' })
  // Holds only the earnings that wait for money.
  .index(
    { programmeCode: 1 },
    { name: 'waiting', partialFilterExpression: { waitingSince: { $type: 'date' } } },
  );
