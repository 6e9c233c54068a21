// Ids and times are not in the order of commits, so a feed that paged by them would miss a slow transaction. Instead a
// transaction queues its changes here, without numbers, and a job numbers what has been committed.
import { Timestamp } from 'mongodb';
import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import type { ChangeType, EventType } from '../../../models/vocabulary.ts';
import { DAY_MS } from '../../domain/calendar/days.ts';
import type { Change } from '../../domain/changes/change.ts';
import { LIMITS } from '../../domain/limits.ts';
import { chunksOf, unique } from '../../domain/lists.ts';
import { isOfDraft } from '../../domain/requests/trail.ts';
import { newId, timeOfId } from '../../platform/ids.ts';
import { inTransaction, type Db, type Tx } from '../database/db.ts';
import { writeSetting } from '../installation/settings.ts';
import { inTrueOrder, takeEarlyForFeed } from '../messages/outbox.ts';
import { CHANGES_IN_BATCH, endOfFeed } from './feed.ts';

/** MongoDB replaces an empty timestamp with the time of its logical clock when it inserts the document. */
const SERVER_TIME = new Timestamp({ t: 0, i: 0 });

async function queue(db: Db, changes: Change[], session: Tx): Promise<void> {
  const batches = chunksOf(changes, CHANGES_IN_BATCH).map((chunk) => ({
    _id: newId(),
    changes: chunk,
    queuedAt: SERVER_TIME,
  }));
  if (batches.length > 0) await db.driver.changes.insertMany(batches, { session });
}

const changesOf = (entries: TrailEntryDocument[]): Change[] =>
  inTrueOrder(entries)
    .filter((entry) => !entry.inFeed && !isOfDraft(entry))
    .map(({ activityId, type, requestId, templateType, at }) => ({
      changeId: activityId,
      type,
      requestId,
      templateType,
      at,
    }));

/** Queues entries in the transaction in which they leave the outbox. */
export const queueDispatched = (db: Db, entries: TrailEntryDocument[], session: Tx): Promise<void> =>
  queue(db, changesOf(entries), session);

/** Queues new entries that pass the outbox by. Those of their requests that still wait there go ahead of them. */
export async function queueUndispatched(db: Db, entries: TrailEntryDocument[], session: Tx): Promise<void> {
  if (entries.length === 0) return;
  const waiting = await takeEarlyForFeed(db, unique(entries.map(({ requestId }) => requestId)), session);
  await queue(db, changesOf([...waiting, ...entries]), session);
}

/**
 * Puts requests in the feed that have changed without an entry in their trail. Call it in the transaction that
 * changes them. It leaves drafts out.
 */
export async function addToFeed(
  db: Db,
  type: Exclude<ChangeType, EventType>,
  requestIds: string[],
  session: Tx,
): Promise<void> {
  const at = new Date();
  for (const ids of chunksOf(unique(requestIds), 10_000)) {
    const requests = await db.driver.workflows
      .find({ _id: { $in: ids }, isPrivate: { $ne: true } }, { projection: { templateType: 1 }, session })
      .toArray();
    const changes = requests.map(({ _id, templateType }) => ({
      changeId: newId(at),
      type,
      requestId: _id,
      templateType,
      at,
    }));
    await queue(db, [...changesOf(await takeEarlyForFeed(db, ids, session)), ...changes], session);
  }
}

const IS_QUEUED = { queuedAt: { $exists: true } };
const OLDEST_FIRST = { hint: 'queue', sort: { queuedAt: 1 } } as const;

/** Gives the time of the oldest batch that waits for its numbers, or null if none does. */
export async function queuedSince(db: Db): Promise<Date | null> {
  const oldest = await db.driver.changes.findOne(IS_QUEUED, { ...OLDEST_FIRST, projection: { _id: 1 } });
  return oldest && timeOfId(oldest._id);
}

const BATCHES_AT_ONCE = 100;

/**
 * Numbers the oldest batches, and gives true if more may be waiting. Any two of these transactions conflict on the
 * feed's end, so numbers become visible in rising order however many workers there are.
 */
export const numberQueued = (db: Db): Promise<boolean> =>
  inTransaction(db, async (session) => {
    const batches = await db.driver.changes
      .find(IS_QUEUED, { ...OLDEST_FIRST, limit: BATCHES_AT_ONCE, session })
      .project<{ _id: string; changeIds: string[] }>({ changeIds: '$changes.changeId' })
      .toArray();
    if (batches.length === 0) return false;
    const end = await endOfFeed(db, { session });
    const expiresAt = new Date(Date.now() + LIMITS.changeDays * DAY_MS);
    let last = end.number;
    const updates = batches.map(({ _id, changeIds }) => {
      const first = last + 1;
      last += changeIds.length;
      const update = { $set: { first, last, expiresAt }, $unset: { queuedAt: true } } as const;
      return { updateOne: { filter: { _id }, update } };
    });
    const changeId = batches.at(-1)?.changeIds.at(-1) ?? '';
    await writeSetting(db, 'endOfFeed', { ...end, number: last, changeId }, session);
    await db.driver.changes.bulkWrite(updates, { session });
    return batches.length === BATCHES_AT_ONCE;
  });
