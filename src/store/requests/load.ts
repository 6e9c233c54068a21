import { BSON } from 'mongodb';
import type { FormKind } from '../../../models/vocabulary.ts';
import type { DecidedLine } from '../../domain/forms/earlier-cuts.ts';
import type { Revision } from '../../domain/forms/revisions.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { refuse, unavailable } from '../../domain/refusal.ts';
import { isClaim, type ClaimRequest, type Request } from '../../domain/requests/request.ts';
import { ID_PATTERN } from '../../platform/ids.ts';
import { anyOf, batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';
import { cursorAt, positionIn } from '../database/paging.ts';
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

async function loadRevisions(
  db: Db,
  { workflow, claim }: Request,
  fields = ['revisions'],
): Promise<Revision[]> {
  const { requestId } = workflow;
  const stored = await (claim
    ? db.claims.findById(requestId, fields).lean()
    : db.forms.findById(requestId, fields).lean());
  return stored?.revisions ?? [];
}

const DECISIONS = [
  'revisions.kind',
  ...['description', 'amountPaise', 'approvedPaise', 'isApproved'].map(
    (field) => `revisions.snapshot.lines.${field}`,
  ),
];

/** Gives what was decided on each earlier submission of a form, oldest first. */
export async function earlierDecisions(db: Db, request: Request, kind: FormKind): Promise<DecidedLine[][]> {
  const revisions = request.forms.revisionCount > 0 ? await loadRevisions(db, request, DECISIONS) : [];
  return revisions.filter((revision) => revision.kind === kind).map(({ snapshot }) => snapshot.lines);
}

/** Without a limit this gives all revisions in one page, because older clients do not ask for further pages. */
export async function listRevisions(
  db: Db,
  request: Request,
  { limit, cursor }: Partial<PageRequest>,
): Promise<Page<Revision>> {
  const all = await loadRevisions(db, request);
  const start = cursor === undefined ? 0 : Math.max(0, positionIn('revisions', cursor).number);
  let bytes = 0;
  const items = all.slice(start).filter((revision, position) => {
    if (limit === undefined || position === 0) return true;
    return position < limit && (bytes += BSON.calculateObjectSize(revision)) <= LIMITS.pageBytes;
  });
  const end = start + items.length;
  return { items, nextCursor: end < all.length ? cursorAt('revisions', '', end) : null, total: all.length };
}
