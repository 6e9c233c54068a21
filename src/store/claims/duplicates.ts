import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { DuplicateCandidate } from '../../domain/claims/duplicates.ts';
import { chunksOf } from '../../domain/lists.ts';
import { batchedLookup } from '../database/batching.ts';
import type { Db } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';

const MOST_HOLDERS = 500;

/**
 * Gives the claims that have a fingerprint, which is a facet that identifies a file or a bill. Lookups that are made
 * together share one query. If that reaches its limit its result may be incomplete, so each lookup gives null.
 */
const holdersOf = batchedLookup<{ fingerprint: string; requestIds: string[] }>(
  async (db, fingerprints) => {
    const options = {
      hint: 'facets',
      projection: { facets: 1 },
      limit: MOST_HOLDERS,
      batchSize: MOST_HOLDERS,
    };
    const claims = await db.driver.claims.find({ facets: anyOf(fingerprints) }, options).toArray();
    if (claims.length === MOST_HOLDERS) return [];
    return fingerprints.map((fingerprint) => ({
      fingerprint,
      requestIds: claims.filter(({ facets }) => facets.includes(fingerprint)).map(({ _id }) => _id),
    }));
  },
  ({ fingerprint }) => fingerprint,
);

/** Finds other live claims with any of these fingerprints: the newest 50 for each hundred fingerprints. */
export async function findDuplicateCandidates(
  db: Db,
  requestId: string,
  fingerprints: string[],
  dealerId: string | null,
): Promise<DuplicateCandidate[]> {
  const projection = {
    requestNumber: 1,
    'dealer.userId': 1,
    'dealer.region': 1,
    viewerIds: 1,
    pendingWithIds: 1,
    fileHashes: 1,
    createdAt: 1,
    'completion.submittedAt': 1,
    'completion.expenses.billNumber': 1,
    'completion.expenses.date': 1,
  };
  const found = new Map<string, ClaimDocument>();
  const holders = await Promise.all(fingerprints.map((fingerprint) => holdersOf(db, fingerprint)));
  const shared = fingerprints.filter(
    (_fingerprint, position) => holders[position]?.requestIds.some((id) => id !== requestId) ?? true,
  );
  for (const chunk of chunksOf(shared, 100)) {
    const filter = {
      facets: anyOf(chunk),
      _id: { $ne: requestId },
      ...(dealerId !== null && { 'dealer.userId': dealerId }),
    };
    const claims = await db.claims
      .find(filter, projection, { hint: 'facets', sort: { _id: -1 }, limit: 50 })
      .lean<ClaimDocument[]>();
    for (const claim of claims) found.set(claim._id, claim);
  }
  return [...found.values()].map(
    ({ requestNumber, dealer, viewerIds, pendingWithIds, fileHashes, createdAt, completion }) => ({
      requestNumber,
      dealerId: dealer.userId,
      dealer,
      viewerIds,
      pendingWithIds,
      fileHashes,
      createdAt,
      submittedAt: completion?.submittedAt ?? createdAt,
      expenses: completion?.expenses ?? [],
    }),
  );
}
