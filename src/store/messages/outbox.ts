import { BSON } from 'mongodb';
import { LIMITS } from '../../domain/limits.ts';
import { timeOfId } from '../../platform/ids.ts';
import type { Db, Tx } from '../db.ts';
import type { TrailEntryDocument } from '../documents.ts';

const BATCH_BYTES = 8_000_000;

/** The oldest entries, but no more than one transaction can copy to each of their recipients and every webhook. */
export async function readOutbox(
  db: Db,
  session: Tx,
): Promise<{ entries: TrailEntryDocument[]; hasMore: boolean }> {
  const entries: TrailEntryDocument[] = [];
  let bytes = 0;
  for await (const entry of db.activities.find(
    { inOutbox: true },
    { hint: 'outbox', batchSize: 200, projection: { viewerIds: 0, hash: 0 }, session },
  )) {
    entries.push(entry);
    bytes += BSON.calculateObjectSize(entry) * (2 * entry.notices.length + LIMITS.webhooks);
    if (bytes > BATCH_BYTES) break;
  }
  return { entries, hasMore: bytes > BATCH_BYTES };
}

export async function clearFromOutbox(db: Db, entries: TrailEntryDocument[], session: Tx): Promise<void> {
  await db.activities.updateMany(
    { _id: { $in: entries.map(({ _id }) => _id) } },
    { $unset: { inOutbox: true } },
    { session },
  );
}

/** When the oldest entry that still waits was made; null if none waits. */
export async function outboxWaitingSince(db: Db, session?: Tx): Promise<Date | null> {
  const oldest = await db.activities.findOne(
    { inOutbox: true },
    { hint: 'outbox', projection: { _id: 1 }, session },
  );
  return oldest && timeOfId(oldest._id);
}
