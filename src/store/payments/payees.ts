import type { Payee } from '../../domain/payments/payee.ts';
import { batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys, replaceAll } from '../database/many.ts';

export async function findPayees(db: Db, dealerIds: string[], session?: Tx): Promise<Map<string, Payee>> {
  const payees = await findByKeys(db.driver.payees, '_id', dealerIds, session);
  return new Map(payees.map((payee) => [payee.dealerId, payee]));
}

export const payeeOf = batchedLookup<Payee>(
  (db, dealerIds) => findByKeys(db.driver.payees, '_id', dealerIds),
  ({ dealerId }) => dealerId,
);

export const savePayees = (db: Db, payees: Payee[], session: Tx): Promise<void> =>
  replaceAll(db.driver.payees, payees, ({ dealerId }) => dealerId, session);

export const payeesWithAccounts = (db: Db, accountNumbers: string[]): Promise<Payee[]> =>
  db.driver.payees.find({ 'account.accountNumber': { $in: accountNumbers } }, { hint: 'account' }).toArray();
