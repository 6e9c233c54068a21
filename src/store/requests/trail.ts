import { createHash } from 'node:crypto';
import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import type { Scope } from '../../domain/access/scope.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import type { TrailEntry } from '../../domain/requests/trail.ts';
import { DECISION_EVENTS } from '../../domain/workflows/remarks.ts';
import type { Db } from '../database/db.ts';
import { cursorAt, cutPage, findPageRows, pageOf, positionIn } from '../database/paging.ts';
import { scopeFilter } from './scope.ts';

/** This list is part of the data format. Changing it would invalidate every stored hash. */
const HASHED = [
  'activityId',
  'requestId',
  'requestNumber',
  'title',
  'sequence',
  'at',
  'type',
  'actor',
  'onBehalfOf',
  'level',
  'remarks',
  'details',
  'staffOnly',
  'turnaround',
] as const;

/**
 * The hash covers the entry and, through `previousHash`, every entry before it. It relies on MongoDB keeping
 * the order of keys.
 */
export function hashOf(previousHash: string, entry: TrailEntry): string {
  const content = [previousHash, ...HASHED.map((field) => entry[field])];
  return createHash('sha256').update(JSON.stringify(content)).digest('base64url');
}

const notes = (withStaffNotes: boolean): { staffOnly?: false } =>
  withStaffNotes ? {} : { staffOnly: false };

/**
 * Lists oldest first. The cursor holds an id, because a gap in sequence numbers would reveal a staff-only
 * note.
 */
export async function listTrail(
  db: Db,
  requestId: string,
  withStaffNotes: boolean,
  page: PageRequest,
): Promise<Page<TrailEntry>> {
  const { cursor, total } = page;
  const filter = { requestId, ...notes(withStaffNotes) };
  const last =
    cursor === undefined
      ? { sequence: 0 }
      : await db.trail.findOne({ _id: positionIn('trail', cursor).key, ...filter }).lean();
  if (!last) refuse(invalid('cursor', 'belongs to another request'));
  const { found, limit } = await findPageRows(
    db.driver.trail,
    { ...filter, sequence: { $gt: last.sequence } },
    { hint: 'trail', sort: { sequence: 1 }, limit: page.limit },
  );
  return cutPage(
    found,
    limit,
    ({ _id }) => cursorAt('trail', _id),
    total ? await db.trail.countDocuments(filter, { hint: 'trail' }) : undefined,
  );
}

/** Gives a request's trail up to one of its versions, staff-only entries included, a page at a time. */
export async function* trailUpTo(
  db: Db,
  requestId: string,
  version: number,
): AsyncGenerator<TrailEntryDocument[]> {
  for (let after = 0; after < version;) {
    const { found } = await findPageRows(
      db.driver.trail,
      { requestId, sequence: { $gt: after, $lte: version } },
      { hint: 'trail', sort: { sequence: 1 }, limit: 100 },
    );
    yield found;
    after = found.at(-1)?.sequence ?? version;
  }
}

/** Gives a request's trail without its comments and its decisions on single lines. */
export const decisionsOf = (db: Db, requestId: string): Promise<TrailEntry[]> =>
  db.trail
    .find({ requestId, type: { $nin: ['COMMENT_ADDED', 'LINES_DECIDED'] } }, null, {
      hint: 'trail',
      sort: { sequence: 1 },
    })
    .lean();

/** Gives the votes and skips of these requests, each request's in order. */
export const levelDecisionsOf = (db: Db, requestIds: string[]): Promise<TrailEntry[]> =>
  db.driver.trail
    .find(
      { requestId: { $in: requestIds }, type: { $in: DECISION_EVENTS } },
      {
        hint: 'trail',
        sort: { requestId: 1, sequence: 1 },
        projection: { viewerIds: 0, notices: 0, announcement: 0 },
      },
    )
    .toArray();

export function listRecentEntries(
  db: Db,
  scope: Scope,
  withStaffNotes: boolean,
  page: PageRequest,
): Promise<Page<TrailEntry>> {
  const { filter, index } = scopeFilter(scope).trail;
  return pageOf(
    db.driver.trail,
    {
      filters: [filter, notes(withStaffNotes)],
      index,
      leftOut: ['hash', 'viewerIds', 'notices', 'announcement', 'barredSettlerIds'],
    },
    page,
  );
}
