import {
  freeLedger,
  keysOfLedger,
  ledgerKey,
  type DealerLedger,
} from '../../domain/journal/dealer-ledger.ts';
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

/** Gives the keys of other dealers' ledgers that stand in the way of these dealers' codes and names, numbered or not. */
async function findTakenKeys(db: Db, dealers: Dealer[], session?: Tx): Promise<Set<string>> {
  const { dealerLedgers } = db.driver;
  const wanted = dealers.flatMap(({ code, name }) => [ledgerKey('code', code), ledgerKey('name', name)]);
  const ownIds = new Set(dealers.map(({ userId }) => userId));
  const keysIn = (ledgers: { _id: string; keys: string[] }[]): string[] =>
    ledgers.flatMap(({ _id, keys }) => (ownIds.has(_id) ? [] : keys));
  const taken = new Set(keysIn(await findByKeys(dealerLedgers, 'keys', unique(wanted), session)));
  const contested = wanted.filter((key, position) => taken.has(key) || wanted.indexOf(key) < position);
  if (contested.length === 0) return taken;
  // The closing bracket is the character after the opening one, so each range holds a key with any number.
  const $or = unique(contested).map((key) => ({
    keys: { $elemMatch: { $gte: `${key} (`, $lt: `${key} )` } },
  }));
  return new Set([...taken, ...keysIn(await dealerLedgers.find({ $or }, { session }).toArray())]);
}

export const freeLedgerFor = async (db: Db, dealer: Dealer, session?: Tx): Promise<DealerLedger> =>
  freeLedger(dealer, await findTakenKeys(db, [dealer], session));

export async function saveLedger(db: Db, ledger: DealerLedger, session: Tx): Promise<void> {
  const stored = { ...ledger, keys: keysOfLedger(ledger) };
  await db.driver.dealerLedgers.replaceOne({ _id: ledger.dealerId }, stored, { upsert: true, session });
}

/** Opens a ledger for each of these dealers that has none. Of two that want one code or name, the first gets it. */
export async function openLedgers(db: Db, dealers: Dealer[], session: Tx): Promise<void> {
  const byId = groupBy(dealers, ({ userId }) => userId);
  const open = await findLedgers(db, [...byId.keys()], session);
  const newcomers = [...byId].flatMap(([dealerId, same]) => (open.has(dealerId) ? [] : same.slice(0, 1)));
  const taken = await findTakenKeys(db, newcomers, session);
  const ledgers = newcomers.map((dealer) => {
    const ledger = freeLedger(dealer, taken);
    const keys = keysOfLedger(ledger);
    for (const key of keys) taken.add(key);
    return { ...ledger, keys };
  });
  await insertAll(db.driver.dealerLedgers, ledgers, ({ dealerId }) => dealerId, session);
}
