import { keysOfLedger, ledgerKey, type DealerLedger } from '../../domain/journal/dealer-ledger.ts';
import type { Voucher } from '../../domain/journal/vouchers.ts';
import { unique } from '../../domain/lists.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';

type Dealer = Voucher['dealer'];

export async function findLedgers(
  db: Db,
  dealerIds: string[],
  session?: Tx,
): Promise<Map<string, DealerLedger>> {
  const found = await findByKeys(db.driver.dealerLedgers, '_id', unique(dealerIds), session);
  return new Map(found.map(({ _id, keys, ...ledger }) => [_id, ledger]));
}

/** Gives the ledger that this dealer can have. A code or name that another ledger has gets a number, as in "D-7 (2)". */
export async function freeLedgerFor(db: Db, dealer: Dealer, session?: Tx): Promise<DealerLedger> {
  async function firstFree(field: 'code' | 'name'): Promise<string> {
    for (let number = 1; ; number++) {
      const text = number === 1 ? dealer[field] : `${dealer[field]} (${number})`;
      const holder = await db.driver.dealerLedgers.findOne({ keys: ledgerKey(field, text) }, { session });
      if (!holder || holder.dealerId === dealer.userId) return text;
    }
  }
  const [code, distinctName] = [await firstFree('code'), await firstFree('name')];
  return { dealerId: dealer.userId, code, name: dealer.name, distinctName };
}

export async function saveLedger(db: Db, ledger: DealerLedger, session: Tx): Promise<void> {
  const stored = { ...ledger, keys: keysOfLedger(ledger) };
  await db.driver.dealerLedgers.replaceOne({ _id: ledger.dealerId }, stored, { upsert: true, session });
}

/** Opens a ledger for each of these dealers that has none. */
export async function openLedgers(db: Db, dealers: Dealer[], session: Tx): Promise<void> {
  const dealerIds = dealers.map(({ userId }) => userId);
  const open = new Set((await findLedgers(db, dealerIds, session)).keys());
  for (const dealer of dealers) {
    if (open.has(dealer.userId)) continue;
    await saveLedger(db, await freeLedgerFor(db, dealer, session), session);
    open.add(dealer.userId);
  }
}
