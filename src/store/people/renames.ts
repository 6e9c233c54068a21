import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { Rename } from '../../../models/rename.ts';
import { nameAfterRename } from '../../domain/budgets/allocations.ts';
import { chunksOf } from '../../domain/lists.ts';
import type { User } from '../../domain/people/user.ts';
import { newId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';
import { insertAll } from '../database/many.ts';
import { facets } from '../requests/facets.ts';

/** MongoDB merges up to 200 lists of an index in their order. With more, it would sort all their claims for each step. */
const CODES_AT_ONCE = 200;

export const addRenames = (db: Db, codes: string[], dueAt: Date, session: Tx): Promise<void> =>
  insertAll<Omit<Rename, '_id'>>(
    db.driver.renames,
    chunksOf(codes, CODES_AT_ONCE).map((dealerCodes) => ({ dealerCodes, doneUpTo: null, dueAt })),
    () => newId(),
    session,
  );

export const nextRename = (db: Db, now: Date, session?: Tx): Promise<Rename | null> =>
  db.driver.renames.findOne({ dueAt: { $lte: now } }, { hint: 'due', sort: { dueAt: 1 }, session });

/** Gives the next claims of a rename, and moves it on past them. The rename is deleted with its last claims. */
export async function takeClaimsOfRename(
  { driver }: Db,
  { _id, dealerCodes, doneUpTo }: Rename,
  limit: number,
  session: Tx,
): Promise<Pick<ClaimDocument, '_id' | 'dealer'>[]> {
  const claims = await driver.claims
    .find(
      { facets: anyOf(facets('dealer', dealerCodes)), _id: { $gt: doneUpTo ?? '' } },
      { hint: 'facets', sort: { _id: 1 }, limit, projection: { dealer: 1 }, session },
    )
    .toArray();
  const last = claims[limit - 1];
  if (last) await driver.renames.updateOne({ _id }, { $set: { doneUpTo: last._id } }, { session });
  else await driver.renames.deleteOne({ _id }, { session });
  return claims;
}

/** Gives allocations their dealer's new name and code. An allocation keeps its own code, which clients may have stored. */
export async function updateDealerOnAllocations(
  { driver }: Db,
  renamed: { formerName: string; dealer: User }[],
  session: Tx,
): Promise<void> {
  const byId = new Map(renamed.map((rename) => [rename.dealer.userId, rename]));
  const allocations = await driver.budgets
    .find(
      { 'dealer.userId': { $in: [...byId.keys()] } },
      { hint: 'dealer', projection: { name: 1, dealer: 1 }, session },
    )
    .toArray();
  const writes = allocations.flatMap((allocation) => {
    const rename = byId.get(allocation.dealer?.userId ?? '');
    if (!rename) return [];
    const { formerName, dealer } = rename;
    const name = nameAfterRename(allocation.name, formerName, dealer.displayName);
    const update = { $set: { name, 'dealer.code': dealer.dealerCode } };
    return { updateOne: { filter: { _id: allocation._id }, update } };
  });
  if (writes.length > 0) await driver.budgets.bulkWrite(writes, { session });
}
