import { isDeepStrictEqual } from 'node:util';
import type { Document } from 'mongodb';
import { viewerIds } from '../../domain/workflows/workflow.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertsInto, writeTogether, type Write } from '../database/write-together.ts';
import { numberInserts } from './numbers.ts';
import type { PendingWrite } from './pending-write.ts';

/** Someone else saved the request since it was loaded. */
export class VersionConflict extends Error {}

/** Sets only the fields that differ, which keeps the oplog small and most indexes untouched. */
function writeOf(
  { namespace }: { namespace: string },
  before: Document | null | undefined,
  after: Document,
  { check, push }: { check?: Document; push?: Document | null },
): Write {
  if (!before) return { namespace, name: 'insertOne', document: after };
  const changed = Object.entries(after).filter(([field, value]) => !isDeepStrictEqual(before[field], value));
  return {
    namespace,
    name: 'updateOne',
    filter: { _id: before._id as string, ...check },
    update: { $set: Object.fromEntries(changed), ...(push && { $push: push }) },
    // A second condition would have MongoDB weigh other indexes each time.
    ...(check && { hint: '_id_' }),
  };
}

function payloadWrites({ driver }: Db, { before, after, revision }: PendingWrite): Write[] {
  const { payload } = after.documents;
  if (!payload) return [];
  const push = revision && { revisions: revision };
  return [writeOf(after.claim ? driver.claims : driver.forms, before?.documents.payload, payload, { push })];
}

/**
 * Each trail entry holds the request's viewers, so that one index serves recent activity. This updates them
 * when the viewers change.
 */
async function updateTrailViewers(
  db: Db,
  { before, after: { workflow } }: PendingWrite,
  session: Tx,
): Promise<void> {
  if (!before) return;
  const sight = { viewerIds: viewerIds(workflow), isPrivate: workflow.isPrivate };
  if (
    isDeepStrictEqual(sight, { viewerIds: viewerIds(before.workflow), isPrivate: before.workflow.isPrivate })
  )
    return;
  await db.driver.trail.updateMany({ requestId: workflow.requestId }, { $set: sight }, { session });
}

/**
 * Each write must be for a different request. A write applies only if the trail still ends with the hash that
 * was loaded. The writes to other collections in `others` are sent with them, `first` ahead and `last` behind.
 */
export async function applyWrites(
  db: Db,
  writes: PendingWrite[],
  session: Tx,
  { first = [], last = [] }: { first?: Write[]; last?: Write[] } = {},
): Promise<void> {
  const { workflows, trail } = db.driver;
  const all = [
    ...first,
    ...writes.map(({ before, after }) =>
      writeOf(workflows, before?.documents.workflow, after.documents.workflow, {
        check: { trailHash: before?.trailHash },
      }),
    ),
    ...numberInserts(
      db,
      writes.filter(({ before }) => !before).map(({ after }) => after.workflow),
    ),
    ...writes.flatMap((write) => payloadWrites(db, write)),
    ...insertsInto(
      trail,
      writes.flatMap(({ entries }) => entries),
    ),
    ...last,
  ];
  if (!(await writeTogether(db, all, session))) throw new VersionConflict();
  for (const write of writes) await updateTrailViewers(db, write, session);
}

/** Says whether the request of a write is still as it was loaded. */
export async function unchangedSinceLoad(
  db: Db,
  writes: PendingWrite[],
  session: Tx,
): Promise<(write: PendingWrite) => boolean> {
  const stored = await db.driver.workflows
    .find(
      { _id: { $in: writes.map(({ after }) => after.workflow.requestId) } },
      { projection: { trailHash: 1 }, hint: '_id_', session },
    )
    .toArray();
  const hashes = new Map(stored.map(({ _id, trailHash }) => [_id, trailHash]));
  return ({ before, after }) => hashes.get(after.workflow.requestId) === before?.trailHash;
}
