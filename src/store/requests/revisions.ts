import { BSON } from 'mongodb';
import type { FormKind } from '../../../models/vocabulary.ts';
import type { DecidedLine } from '../../domain/forms/earlier-cuts.ts';
import type { Revision } from '../../domain/forms/revisions.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Request } from '../../domain/requests/request.ts';
import type { Db } from '../database/db.ts';
import { cursorAt, positionIn } from '../database/paging.ts';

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
