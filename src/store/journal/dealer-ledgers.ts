import { keysOfLedger, ledgerKey, type DealerLedger } from '../../domain/journal/dealer-ledger.ts';
import type { Voucher } from '../../domain/journal/vouchers.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys, insertAll } from '../database/many.ts';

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

/** Opens a ledger for each of these dealers that has none. Of two that want one code or name, the first gets it. */
export async function openLedgers(db: Db, dealers: Dealer[], session: Tx): Promise<void> {
  const byId = groupBy(dealers, ({ userId }) => userId);
  const open = await findLedgers(db, [...byId.keys()], session);
  const wanted = [...byId.values()].flatMap(([dealer]) => {
    if (!dealer || open.has(dealer.userId)) return [];
    const { userId: dealerId, code, name } = dealer;
    const ledger = { dealerId, code, name, distinctName: name };
    return { dealer, ledger: { ...ledger, keys: keysOfLedger(ledger) } };
  });
  // A close may open thousands. Nearly all can have the code and name that they want, and are saved together.
  const allKeys = wanted.flatMap(({ ledger }) => ledger.keys);
  const holders = await findByKeys(db.driver.dealerLedgers, 'keys', allKeys, session);
  const taken = new Set(holders.flatMap(({ keys }) => keys));
  const [free, contested]: [typeof wanted, typeof wanted] = [[], []];
  for (const each of wanted) {
    (each.ledger.keys.some((key) => taken.has(key)) ? contested : free).push(each);
    for (const key of each.ledger.keys) taken.add(key);
  }
  await insertAll(
    db.driver.dealerLedgers,
    free.map(({ ledger }) => ledger),
    ({ dealerId }) => dealerId,
    session,
  );
  for (const { dealer } of contested) await saveLedger(db, await freeLedgerFor(db, dealer, session), session);
}
