import { BSON } from 'mongodb';
import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import { LIMITS } from '../../domain/limits.ts';
import { timeOfId } from '../../platform/ids.ts';
import type { Db, Tx } from '../db.ts';

const BATCH_BYTES = 8_000_000;

/**
 * Reads the oldest entries. The batch is kept small enough for one transaction to copy it to every recipient
 * and webhook.
 */
export async function readOutbox(
  db: Db,
  session: Tx,
): Promise<{ entries: TrailEntryDocument[]; hasMore: boolean }> {
  const entries: TrailEntryDocument[] = [];
  let bytes = 0;
  for await (const entry of db.driver.trail.find(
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
  await db.driver.trail.updateMany(
    { _id: { $in: entries.map(({ _id }) => _id) } },
    { $unset: { inOutbox: true } },
    { session },
  );
}

/** Gives the time of the oldest entry that still waits, or null if none does. */
export async function outboxWaitingSince(db: Db, session?: Tx): Promise<Date | null> {
  const oldest = await db.trail.findOne({ inOutbox: true }, { _id: 1 }, { hint: 'outbox', session }).lean();
  return oldest && timeOfId(oldest._id);
}
