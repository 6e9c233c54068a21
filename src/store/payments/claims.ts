import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Candidate } from '../../domain/payments/run.ts';
import { barOn, type Bar } from '../../domain/settlement/rights.ts';
import { NAMED } from '../../domain/warnings.ts';
import { ID_PATTERN } from '../../platform/ids.ts';
import { conditionsOf, type ClaimQuery, type FilterContext } from '../claims/filters.ts';
import { plannedFind } from '../claims/search.ts';
import { inTransaction, type Db, type Tx } from '../database/db.ts';
import { loadClaims } from '../requests/load.ts';
import { requestIdsByNumber } from '../requests/numbers.ts';
import { barredFacet } from '../settlement/facets.ts';

// Finds the candidates for a payment run. A claim may change before the run reaches it, so it is checked again then.

const projection = { 'dealer.userId': 1, 'invoice.totalPaise': 1 };

const candidateOf = ({ _id, dealer, invoice }: ClaimDocument): Candidate => ({
  requestId: _id,
  dealerId: dealer.userId,
  totalPaise: invoice?.totalPaise ?? 0,
});

/** Gives at most one claim more than a run holds, so that the caller can tell that there are too many. */
export async function payableClaims(
  db: Db,
  filter: ClaimQuery,
  context: FilterContext,
): Promise<Candidate[]> {
  const conditions = [
    ...conditionsOf(filter, context),
    ...conditionsOf({ settlementState: ['AWAITING_CREDIT_NOTE'] }, context),
    { filter: { 'payment.status': { $ne: 'PENDING' } }, estimate: () => true },
  ];
  const { query } = await plannedFind(db, conditions, 'createdAt', LIMITS.claimsInRun + 1, projection);
  return (await query().batchSize(1_000).toArray()).map(candidateOf);
}

/** Each name is a claim's id or its number. A name that no claim has gives undefined. */
export async function namedClaims(db: Db, names: string[]): Promise<(Candidate | undefined)[]> {
  const numbers = names
    .filter((name) => !ID_PATTERN.test(name))
    .flatMap((name) => [name, name.toUpperCase()]);
  const idsByNumber = await requestIdsByNumber(db, numbers);
  const ids = names.map(
    (name) => idsByNumber.get(name) ?? idsByNumber.get(name.toUpperCase()) ?? name.toLowerCase(),
  );
  const claims = await db.driver.claims
    .find({ _id: { $in: ids } }, { projection, batchSize: 1_000 })
    .toArray();
  const byId = new Map(claims.map((claim) => [claim._id, candidateOf(claim)]));
  return ids.map((id) => byId.get(id));
}

/**
 * Gives the first few claims in the run that this user may not settle, such as one that they opened. Any such claim
 * bars them from approving the run. It gives one more than a message names, which shows that there are more.
 */
export async function claimsBarring(db: Db, runId: string, userId: string, session?: Tx): Promise<Bar[]> {
  const found = await db.claims
    .find(
      { facets: barredFacet(userId), 'payment.runId': runId },
      { _id: 1 },
      { hint: 'facets', limit: NAMED + 1, session },
    )
    .lean();
  if (found.length === 0) return [];
  const load = (within: Tx): ReturnType<typeof loadClaims> =>
    loadClaims(
      db,
      found.map(({ _id }) => _id),
      within,
    );
  const claims = await (session ? load(session) : inTransaction(db, load));
  return claims.map((claim) => barOn(claim, userId));
}
