import { isDeepStrictEqual } from 'node:util';
import type { Document } from 'mongodb';
import { RefusalError } from '../../domain/refusal.ts';
import { chargeWrites, type BudgetCharge } from '../budgets/charges.ts';
import { queueUndispatched } from '../changes/queue.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertsInto, writeTogether, type Write } from '../database/write-together.ts';
import { externalIdInserts, freeFormerExternalId } from './external-ids.ts';
import { storedViewersOf } from './facets.ts';
import type { IdempotencyRecord } from './idempotency.ts';
import { numberInserts } from './numbers.ts';
import type { PendingWrite } from './pending-write.ts';

/** Someone else saved the request since it was loaded. */
export class VersionConflict extends Error {}

/** Gives the fields that differ. Saving only those keeps the oplog small and most indexes untouched. */
function changedFields(before: Document, after: Document, prefix = ''): [path: string, value: unknown][] {
  return Object.entries(after).flatMap(([field, value]: [string, unknown]) => {
    const old: unknown = before[field];
    if (isDeepStrictEqual(old, value)) return [];
    // The levels are most of a workflow's size, and a command changes one or two. So only those are saved.
    const hasSameLevels =
      field === 'approvalLevels' && (old as unknown[]).length === (value as unknown[]).length;
    return hasSameLevels
      ? changedFields(old as Document, value as Document, `${field}.`)
      : [[prefix + field, value]];
  });
}

function writeOf(
  { namespace }: { namespace: string },
  before: Document | null | undefined,
  after: Document,
  { check, push }: { check?: Document; push?: Document | null },
): Write {
  if (!before) return { namespace, name: 'insertOne', document: after };
  return {
    namespace,
    name: 'updateOne',
    filter: { _id: before._id as string, ...check },
    update: { $set: Object.fromEntries(changedFields(before, after)), ...(push && { $push: push }) },
    // Without the hint, a filter with a second field makes MongoDB plan the update each time.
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
 * Each trail entry holds a copy of its request's viewers, so that one index gives a user's recent entries. This
 * updates the copies when the viewers change.
 */
async function updateTrailViewers(db: Db, { before, after }: PendingWrite, session: Tx): Promise<void> {
  if (!before) return;
  const { workflow } = after;
  const sight = { viewerIds: storedViewersOf(after), isPrivate: workflow.isPrivate };
  if (isDeepStrictEqual(sight, { viewerIds: storedViewersOf(before), isPrivate: before.workflow.isPrivate }))
    return;
  await db.driver.trail.updateMany({ requestId: workflow.requestId }, { $set: sight }, { session });
}

/** A draft whose new levels have no form needs its empty forms no more. */
async function dropUnusedForms(db: Db, { before, after }: PendingWrite, session: Tx): Promise<void> {
  if (before?.documents.payload && !after.documents.payload)
    await db.driver.forms.deleteOne({ _id: after.workflow.requestId }, { session });
}

/**
 * Saves requests, each of which must appear once. It throws `VersionConflict` unless each trail still ends with the
 * hash that was loaded. `otherWrites` go to the server in the same round trip.
 */
export async function applyWrites(
  db: Db,
  writes: PendingWrite[],
  session: Tx,
  otherWrites: Write[] = [],
): Promise<void> {
  const { workflows, trail } = db.driver;
  const entries = writes.flatMap((write) => write.entries);
  const all = [
    ...otherWrites,
    ...writes.map(({ before, after }) =>
      writeOf(workflows, before?.documents.workflow, after.documents.workflow, {
        check: { trailHash: before?.trailHash },
      }),
    ),
    ...numberInserts(
      db,
      writes.filter(({ before }) => !before).map(({ after }) => after.workflow),
    ),
    ...externalIdInserts(db, writes),
    ...writes.flatMap((write) => payloadWrites(db, write)),
    ...insertsInto(trail, entries),
  ];
  if (!(await writeTogether(db, all, session))) throw new VersionConflict();
  for (const write of writes) {
    await updateTrailViewers(db, write, session);
    await dropUnusedForms(db, write, session);
    await freeFormerExternalId(db, write, session);
  }
  // A command's entries reach the change feed through the outbox. Those of imports and draft runs do not go there.
  await queueUndispatched(
    db,
    entries.filter(({ inOutbox }) => !inOutbox),
    session,
  );
}

async function assertUnchanged(db: Db, { before, after }: PendingWrite, session: Tx): Promise<void> {
  const options = { projection: { trailHash: 1 }, session };
  const stored = await db.driver.workflows.findOne({ _id: after.workflow.requestId }, options);
  if (stored?.trailHash !== before?.trailHash) throw new VersionConflict();
}

/** Everything that one command saves. */
export interface Command {
  write: PendingWrite;
  idempotencyRecord: IdempotencyRecord | null;
  charge?: BudgetCharge;
  /** Makes further writes in the same transaction. */
  extraWrites?: (session: Tx) => Promise<void>;
}

export async function saveCommands(db: Db, commands: Command[], session: Tx): Promise<void> {
  const writes = commands.map(({ write }) => write);
  const charges = commands.flatMap(({ charge }) => charge ?? []);
  const budgetWrites = await chargeWrites(db, charges, session).catch(async (error: unknown) => {
    // The charge was worked out from the request as it was loaded. If the request has changed since, the budget's
    // refusal may be wrong, so this throws `VersionConflict` instead and the command starts over.
    if (error instanceof RefusalError) for (const write of writes) await assertUnchanged(db, write, session);
    throw error;
  });
  const records = commands.flatMap(({ idempotencyRecord }) => idempotencyRecord ?? []);
  await applyWrites(db, writes, session, [
    ...budgetWrites,
    ...insertsInto(db.driver.idempotencyRecords, records),
  ]);
  for (const { extraWrites } of commands) await extraWrites?.(session);
}
