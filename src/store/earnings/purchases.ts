import type { Document } from 'mongodb';
import type { PurchaseDocument } from '../../../models/earnings.ts';
import { addDays, type Day, type DayRange } from '../../domain/calendar/days.ts';
import { purchaseKey, type Purchase } from '../../domain/earnings/purchase.ts';
import { chunksOf } from '../../domain/lists.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { newId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { containing } from '../database/filters.ts';
import { pageOf } from '../database/paging.ts';

/** Encoding this many purchases takes a millisecond or two. */
const AT_ONCE = 250;

/** The condition on the key repeats that of its partial index, or MongoDB would not use it. */
const keyAmong = (keys: string[]): Document => ({ key: { $in: keys, $gt: '' } });

export async function findPurchases(
  { driver }: Db,
  keys: string[],
  session: Tx,
): Promise<Map<string, Pick<Purchase, 'date' | 'amountPaise'>>> {
  const projection = { _id: 0, key: 1, date: 1, amountPaise: 1 };
  const found = await driver.purchases
    .find(keyAmong(keys), { hint: 'key', projection, batchSize: 1_000, session })
    .toArray();
  return new Map(found.map((purchase) => [purchase.key ?? '', purchase]));
}

export async function insertPurchases({ driver }: Db, purchases: Purchase[], session: Tx): Promise<void> {
  const documentOf = (purchase: Purchase): PurchaseDocument => ({
    _id: `${purchase.date}/${newId()}`,
    key: purchaseKey(purchase.programmeCode, purchase.dealerId, purchase.reference),
    ...purchase,
  });
  for (const some of chunksOf(purchases, AT_ONCE))
    await driver.purchases.insertMany(some.map(documentOf), { session });
}

export async function voidPurchases(
  { driver }: Db,
  keys: string[],
  voided: Purchase['voided'],
  session: Tx,
): Promise<void> {
  await driver.purchases.updateMany(
    keyAmong(keys),
    { $set: { key: null, voided } },
    { hint: 'key', session },
  );
}

/** Gives the days of a programme's first and last purchase, or null if it has none. */
export async function daysOfPurchases(
  { driver }: Db,
  programmeCode: string,
  session: Tx,
): Promise<Required<DayRange> | null> {
  const dayAt = async (order: 1 | -1): Promise<Day | undefined> => {
    const options = { hint: 'programme', sort: { _id: order }, session };
    return (await driver.purchases.findOne({ programmeCode, voided: null }, options))?.date;
  };
  const [from, to] = [await dayAt(1), await dayAt(-1)];
  return from && to ? { from, to } : null;
}

interface PurchaseFilter extends DayRange {
  programmeCode: string;
  dealerIds?: string[];
  /** Matches the purchases with this text in their reference, and those of these dealers. */
  search?: { text: string; dealerIds: string[] };
  isVoided: boolean;
}

/** MongoDB merges up to 200 lists of an index in their order. With more, it would sort all their purchases. */
const MERGED_DEALERS = 200;

export function listPurchases(
  db: Db,
  { programmeCode, dealerIds, search, isVoided, from, to }: PurchaseFilter,
  page: PageRequest,
): Promise<Page<Purchase>> {
  const filters: Document[] = [{ programmeCode, voided: isVoided ? { $ne: null } : null }];
  if (dealerIds) filters.push({ dealerId: { $in: dealerIds } });
  if (from) filters.push({ _id: { $gte: from } });
  if (to) filters.push({ _id: { $lt: addDays(to, 1) } });
  if (search)
    filters.push({
      $or: [{ reference: containing(search.text) }, { dealerId: { $in: search.dealerIds } }],
    });
  const index = dealerIds && dealerIds.length <= MERGED_DEALERS ? 'dealer' : 'programme';
  return pageOf(db.driver.purchases, { filters, index }, page);
}
