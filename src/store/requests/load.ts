import type { DuplicateCandidate } from '../../domain/claims/flags.ts';
import type { Revision } from '../../domain/forms/revisions.ts';
import { refuse, unavailable } from '../../domain/refusal.ts';
import type { Request } from '../../domain/requests/request.ts';
import { ID_PATTERN } from '../../platform/ids.ts';
import { anyOf, batchedLookup, chunksOf } from '../batching.ts';
import type { Db } from '../db.ts';
import type { ClaimDocument } from '../documents.ts';
import { hasForms, requestOf, type StoredRequest } from './mapping.ts';

/** Commands only append to revisions, so they never load them. */
export const WITHOUT_REVISIONS = { projection: { revisions: 0 } };

const byId = ({ _id }: { _id: string }): string => _id;
const workflowById = batchedLookup((db, ids) => db.workflows.find({ _id: anyOf(ids) }).toArray(), byId);
const claimById = batchedLookup(
  (db, ids) => db.claims.find({ _id: anyOf(ids) }, WITHOUT_REVISIONS).toArray(),
  byId,
);

/** `key` is a request's id or its number. */
export async function requestIdOf(db: Db, key: string): Promise<string | null> {
  if (ID_PATTERN.test(key)) return key.toLowerCase();
  for (const requestNumber of new Set([key, key.toUpperCase()])) {
    const found = await db.workflows.findOne({ requestNumber }, { projection: { _id: 1 } });
    if (found) return found._id;
  }
  return null;
}

/** Reads both halves at once, outside a transaction, and again if a commit fell between the two. */
export async function loadRequest(db: Db, requestId: string): Promise<StoredRequest | null> {
  for (let attempt = 0; attempt < 20; attempt++) {
    const [workflow, claim] = await Promise.all([workflowById(db, requestId), claimById(db, requestId)]);
    if (!workflow) return null;
    if (workflow.templateType === 'CUSTOM' && !hasForms(workflow))
      return requestOf({ workflow, payload: null });
    const payload = claim ?? (await db.forms.findOne({ _id: requestId }, WITHOUT_REVISIONS));
    if (payload?.version === workflow.version) return requestOf({ workflow, payload });
  }
  return refuse(
    unavailable(
      'REQUEST_UNSETTLED',
      "The request's parts do not agree. Try again; if it lasts, run claimflow verify.",
    ),
  );
}

export async function loadRevisions(db: Db, { workflow, claim }: Request): Promise<Revision[]> {
  const filter = { _id: workflow.requestId };
  const options = { projection: { revisions: 1 } };
  return (
    (await (claim ? db.claims.findOne(filter, options) : db.forms.findOne(filter, options)))?.revisions ?? []
  );
}

/** Other live claims with any of these fingerprints; the newest 50 for each hundred of them. */
export async function findDuplicateCandidates(
  db: Db,
  requestId: string,
  fingerprints: string[],
  dealerId: string | null,
): Promise<DuplicateCandidate[]> {
  const projection = { requestNumber: 1, 'dealer.userId': 1, viewerIds: 1, facets: 1 };
  const found = new Map<string, ClaimDocument>();
  for (const chunk of chunksOf(fingerprints, 100)) {
    const filter = {
      facets: anyOf(chunk),
      _id: { $ne: requestId },
      ...(dealerId !== null && { 'dealer.userId': dealerId }),
    };
    for (const claim of await db.claims
      .find(filter, { hint: 'facets', projection, sort: { _id: -1 }, limit: 50 })
      .toArray())
      found.set(claim._id, claim);
  }
  return [...found.values()].map(({ requestNumber, dealer, viewerIds, facets }) => ({
    requestNumber,
    dealerId: dealer.userId,
    viewerIds,
    fingerprints: facets,
  }));
}
