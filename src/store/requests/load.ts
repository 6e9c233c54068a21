import { unique } from '../../domain/lists.ts';
import { refuse, unavailable } from '../../domain/refusal.ts';
import { isClaim, type ClaimRequest } from '../../domain/requests/request.ts';
import { ID_PATTERN } from '../../platform/ids.ts';
import { batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';
import { hasForms, requestOf, type StoredRequest } from './mapping.ts';
import { requestIdsByNumber } from './numbers.ts';

/** Commands only append to revisions, so they never load them. */
const WITHOUT_REVISIONS = { revisions: 0 } as const;

/** The index `search` also begins with `_id`. Without this hint, MongoDB would try out both for a list of ids. */
const BY_ID = { hint: '_id_' } as const;

const byId = ({ _id }: { _id: string }): string => _id;
const workflowById = batchedLookup(
  (db, ids) =>
    db.driver.workflows
      .find({ _id: anyOf(ids) }, { batchSize: ids.length + 1, ...(ids.length > 1 && BY_ID) })
      .toArray(),
  byId,
);
const claimById = batchedLookup(
  (db, ids) =>
    db.driver.claims
      .find({ _id: anyOf(ids) }, { projection: WITHOUT_REVISIONS, batchSize: ids.length + 1 })
      .toArray(),
  byId,
);

/** `key` is a request's id or its number. */
export async function requestIdOf(db: Db, key: string): Promise<string | null> {
  if (ID_PATTERN.test(key)) return key.toLowerCase();
  const ids = await requestIdsByNumber(db, unique([key, key.toUpperCase()]));
  return ids.get(key) ?? ids.get(key.toUpperCase()) ?? null;
}

/**
 * Reads the workflow and its payload at the same time, without a transaction. If a commit fell between the
 * two, it reads again.
 */
export async function loadRequest(db: Db, requestId: string): Promise<StoredRequest | null> {
  for (let attempt = 0; attempt < 20; attempt++) {
    const [workflow, claim] = await Promise.all([workflowById(db, requestId), claimById(db, requestId)]);
    if (!workflow) return null;
    if (workflow.templateType === 'CUSTOM' && !hasForms(workflow))
      return requestOf({ workflow, payload: null });
    const payload = claim ?? (await db.forms.findById(requestId, WITHOUT_REVISIONS).lean());
    if (payload?.version === workflow.version) return requestOf({ workflow, payload });
  }
  return refuse(
    unavailable(
      'REQUEST_UNSETTLED',
      'The request could not be read. Try again. If that does not help, ask an administrator to run "claimflow verify".',
    ),
  );
}

/** Reads many claims whole, in the order of their ids, for a step that changes them in this transaction. */
export async function loadClaims(
  db: Db,
  requestIds: string[],
  session: Tx,
): Promise<(StoredRequest & ClaimRequest)[]> {
  const filter = { _id: { $in: requestIds } };
  const options = { ...BY_ID, session, sort: { _id: 1 }, batchSize: requestIds.length + 1 } as const;
  const workflows = await db.driver.workflows.find(filter, options).toArray();
  const claims = await db.driver.claims.find(filter, { ...options, projection: WITHOUT_REVISIONS }).toArray();
  const payloads = new Map(claims.map((claim) => [claim._id, claim]));
  return workflows
    .map((workflow) => requestOf({ workflow, payload: payloads.get(workflow._id) ?? null }))
    .filter(isClaim);
}
