import { isDeepStrictEqual } from 'node:util';
import type { AnyBulkWriteOperation, Collection, Document } from 'mongodb';
import { viewerIds } from '../../domain/workflows/workflow.ts';
import type { Db, Tx } from '../db.ts';
import { addRequestNumbers } from './numbers.ts';
import type { PendingWrite } from './pending-write.ts';

/** Someone else saved the request since it was loaded. */
export class VersionConflict extends Error {}

/** Sets only the fields that differ, which keeps the oplog small and most indexes untouched. */
function writeOf(
  before: Document | null | undefined,
  after: Document,
  check: Document = {},
  more: Document = {},
): AnyBulkWriteOperation {
  if (!before) return { insertOne: { document: after } };
  const changed = Object.entries(after).filter(([field, value]) => !isDeepStrictEqual(before[field], value));
  return {
    updateOne: {
      filter: { _id: before._id as never, ...check },
      update: { $set: Object.fromEntries(changed), ...more },
    },
  };
}

async function writeAll<T extends Document>(
  collection: Collection<T>,
  writes: AnyBulkWriteOperation[],
  session: Tx,
): Promise<void> {
  if (writes.length === 0) return;
  const { insertedCount, matchedCount } = await collection.bulkWrite(writes as AnyBulkWriteOperation<T>[], {
    session,
    ordered: false,
  });
  if (insertedCount + matchedCount !== writes.length) throw new VersionConflict();
}

function payloadWrites({ before, after, revision }: PendingWrite): AnyBulkWriteOperation[] {
  const { payload } = after.documents;
  return payload
    ? [writeOf(before?.documents.payload, payload, {}, revision ? { $push: { revisions: revision } } : {})]
    : [];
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
 * was loaded.
 */
export async function applyWrites(db: Db, writes: PendingWrite[], session: Tx): Promise<void> {
  const workflowWrites = writes.map(({ before, after }) =>
    writeOf(before?.documents.workflow, after.documents.workflow, { trailHash: before?.trailHash }),
  );
  await writeAll(db.driver.workflows, workflowWrites, session);
  await addRequestNumbers(
    db,
    writes.filter(({ before }) => !before).map(({ after }) => after.workflow),
    session,
  );
  await writeAll(db.driver.claims, writes.filter(({ after }) => after.claim).flatMap(payloadWrites), session);
  await writeAll(db.driver.forms, writes.filter(({ after }) => !after.claim).flatMap(payloadWrites), session);
  for (const write of writes) await updateTrailViewers(db, write, session);
  await db.driver.trail.insertMany(
    writes.flatMap(({ activities }) => activities),
    { session },
  );
}
