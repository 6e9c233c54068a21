import type { Claim } from '../../domain/claims/claim.ts';
import type { Db, Tx } from '../database/db.ts';
import { claimOf, LISTED_CLAIM_FIELDS } from './mapping.ts';

/** Loads claims for the rows of a list, which show neither forms nor voided documents. */
export async function findClaimsForLists(db: Db, ids: string[]): Promise<Map<string, Claim>> {
  if (ids.length === 0) return new Map();
  const found = await db.claims
    .find({ _id: { $in: ids } }, LISTED_CLAIM_FIELDS, { batchSize: ids.length + 1 })
    .lean();
  return new Map(found.map((document) => [document._id, { ...claimOf(document), voided: [] }]));
}

/** True if any of these claims belongs to none of these regions. */
export const hasClaimOutside = async (
  db: Db,
  requestIds: string[],
  regions: string[],
  session?: Tx,
): Promise<boolean> =>
  (await db.driver.claims.findOne(
    { _id: { $in: requestIds }, 'dealer.region': { $nin: regions } },
    { projection: { _id: 1 }, hint: '_id_', session },
  )) !== null;
