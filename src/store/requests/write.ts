import { isDeepStrictEqual } from 'node:util';
import type { AnyBulkWriteOperation, Collection, Document } from 'mongodb';
import { viewerIds } from '../../domain/workflow/workflow.ts';
import { changeHold } from '../budgets.ts';
import type { Db, Tx } from '../db.ts';
import type { Change } from './change.ts';

/** Someone else saved the request since it was loaded. */
export class Outdated extends Error {}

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
  if (insertedCount + matchedCount !== writes.length) throw new Outdated();
}

function payloadWrites({ before, after, revision }: Change): AnyBulkWriteOperation[] {
  const { payload } = after.documents;
  return payload
    ? [writeOf(before?.documents.payload, payload, {}, revision ? { $push: { revisions: revision } } : {})]
    : [];
}

/** Earlier entries follow the request's visibility, so that recent activity needs one index. */
async function shareTrail(db: Db, { before, after: { workflow } }: Change, session: Tx): Promise<void> {
  if (!before) return;
  const sight = { viewerIds: viewerIds(workflow), isPrivate: workflow.isPrivate };
  if (
    isDeepStrictEqual(sight, { viewerIds: viewerIds(before.workflow), isPrivate: before.workflow.isPrivate })
  )
    return;
  await db.activities.updateMany({ requestId: workflow.requestId }, { $set: sight }, { session });
}

/** Writes changes to different requests. The trail's last hash is the version check. */
export async function writeChanges(db: Db, changes: Change[], session: Tx): Promise<void> {
  const workflowWrites = changes.map(({ before, after }) =>
    writeOf(before?.documents.workflow, after.documents.workflow, { trailHash: before?.trailHash }),
  );
  await writeAll(db.workflows, workflowWrites, session);
  await writeAll(db.claims, changes.filter(({ after }) => after.claim).flatMap(payloadWrites), session);
  await writeAll(db.forms, changes.filter(({ after }) => !after.claim).flatMap(payloadWrites), session);
  for (const change of changes) {
    await shareTrail(db, change, session);
    if (change.hold) await changeHold(db, change.hold, session);
  }
  await db.activities.insertMany(
    changes.flatMap(({ activities }) => activities),
    { session },
  );
}
