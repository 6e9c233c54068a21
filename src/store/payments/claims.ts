import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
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

const projection = { 'dealer.userId': 1, 'invoice.totalPaise': 1, 'payment.runId': 1 };

const candidateOf = ({ _id, dealer, invoice }: ClaimDocument): Candidate => ({
  requestId: _id,
  dealerId: dealer.userId,
  totalPaise: invoice?.totalPaise ?? 0,
});

/** Gives at most one claim more than a run holds, so that the caller can tell that there are too many. */
async function unpaidClaims(
  db: Db,
  filter: ClaimQuery,
  context: FilterContext,
  paymentStatus: 'PENDING' | { $ne: 'PENDING' },
): Promise<ClaimDocument[]> {
  const conditions = [
    ...conditionsOf(filter, context),
    ...conditionsOf({ settlementState: ['AWAITING_CREDIT_NOTE'] }, context),
    { filter: { 'payment.status': paymentStatus }, estimate: () => true },
  ];
  const { query } = await plannedFind(db, conditions, 'createdAt', LIMITS.claimsInRun + 1, projection);
  return query().batchSize(1_000).toArray();
}

export const payableClaims = async (
  db: Db,
  filter: ClaimQuery,
  context: FilterContext,
): Promise<Candidate[]> => (await unpaidClaims(db, filter, context, { $ne: 'PENDING' })).map(candidateOf);

/** Gives the numbers of the runs that hold unpaid claims which match the filter. */
export async function runsHolding(db: Db, filter: ClaimQuery, context: FilterContext): Promise<string[]> {
  const claims = await unpaidClaims(db, filter, context, 'PENDING');
  const runIds = unique(claims.flatMap(({ payment }) => payment?.runId ?? []));
  const runs = await db.runs.find({ _id: { $in: runIds } }, { runNumber: 1 }, { sort: { _id: 1 } }).lean();
  return runs.map(({ runNumber }) => runNumber);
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
