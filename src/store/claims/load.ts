import type { Claim } from '../../domain/claims/claim.ts';
import type { Db } from '../database/db.ts';
import { claimOf, LISTED_CLAIM_FIELDS } from './mapping.ts';

/** Loads claims for the rows of a list, which show neither forms nor voided documents. */
export async function findClaimsForLists(db: Db, ids: string[]): Promise<Map<string, Claim>> {
  if (ids.length === 0) return new Map();
  const found = await db.claims
    .find({ _id: { $in: ids } }, LISTED_CLAIM_FIELDS, { batchSize: ids.length + 1 })
    .lean();
  return new Map(found.map((document) => [document._id, { ...claimOf(document), voided: [] }]));
}
