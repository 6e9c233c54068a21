import { chunksOf } from '../../domain/lists.ts';
import type { Payee } from '../../domain/payments/payee.ts';
import { anyOf, batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';

export async function findPayees(db: Db, dealerIds: string[], session?: Tx): Promise<Map<string, Payee>> {
  const payees = new Map<string, Payee>();
  for (const chunk of chunksOf(dealerIds, 10_000))
    for (const payee of await db.payees.find({ _id: anyOf(chunk) }, null, { session }).lean())
      payees.set(payee.dealerId, payee);
  return payees;
}

export const payeeOf = batchedLookup<Payee>(
  (db, dealerIds) => db.payees.find({ _id: anyOf(dealerIds) }).lean(),
  ({ dealerId }) => dealerId,
);

export async function savePayees(db: Db, payees: Payee[], session: Tx): Promise<void> {
  const writes = payees.map((payee) => ({
    replaceOne: { filter: { _id: payee.dealerId }, replacement: payee, upsert: true },
  }));
  if (writes.length > 0) await db.driver.payees.bulkWrite(writes, { session });
}
