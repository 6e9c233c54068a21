import { timeOfId } from '../platform/ids.ts';
import type { Db, Tx } from './db.ts';
import type { ActivityDocument } from './documents.ts';

export const readOutbox = (db: Db, limit: number, session: Tx): Promise<ActivityDocument[]> =>
  db.activities
    .find(
      { inOutbox: true },
      { hint: 'outbox', limit, batchSize: limit + 1, projection: { viewerIds: 0, hash: 0 }, session },
    )
    .toArray();

export async function clearFromOutbox(db: Db, entries: ActivityDocument[], session: Tx): Promise<void> {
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
