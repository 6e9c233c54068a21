import { BSON, type Document } from 'mongodb';
import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import { LIMITS } from '../../domain/limits.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { timeOfId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { pageOf } from '../database/paging.ts';

const BATCH_BYTES = 8_000_000;

/** A partition is the requests whose id ends in one of these digits, so all of a request's entries are in one. */
export const OUTBOX_PARTITIONS = ['0123', '4567', '89ab', 'cdef'];
export const WHOLE_OUTBOX = 'all';

export type OutboxKey = Pick<TrailEntryDocument, '_id' | 'requestId' | 'sequence'>;
const KEY = { requestId: 1, sequence: 1 };

const inPartition = (partition: string): Document => ({
  inOutbox: true,
  ...(OUTBOX_PARTITIONS.includes(partition) && { requestId: { $regex: `[${partition}]$` } }),
});

/** Naming the requests too sends the query only to their shards. */
const withKeys = (keys: OutboxKey[]): Document => ({
  _id: { $in: keys.map(({ _id }) => _id) },
  requestId: { $in: unique(keys.map(({ requestId }) => requestId)) },
});

/**
 * Ids come from the clocks of different processes, which may disagree. So each request's entries are sorted by their
 * sequence number, which is their true order.
 */
export const inTrueOrder = <T extends OutboxKey>(entries: T[]): T[] =>
  [...groupBy(entries, ({ requestId }) => requestId).values()].flatMap((own) =>
    own.sort((one, other) => one.sequence - other.sequence),
  );

/** For the same reason, a batch that was cut off by id can lack an earlier entry of a request. This finds those. */
async function earlierThan(db: Db, batch: OutboxKey[], session?: Tx): Promise<OutboxKey[]> {
  const latest = new Map(inTrueOrder(batch).map(({ requestId, sequence }) => [requestId, sequence]));
  const others = await db.driver.trail
    .find<OutboxKey>(
      { requestId: { $in: [...latest.keys()] }, inOutbox: true, _id: { $nin: batch.map(({ _id }) => _id) } },
      { hint: 'trail', projection: KEY, session },
    )
    .toArray();
  return others.filter(({ requestId, sequence }) => sequence < (latest.get(requestId) ?? 0));
}

/**
 * Reads the oldest entries of a partition, or the one entry that `which` names. Each entry will be copied into
 * notifications, mails and webhook calls, so the batch ends when those copies would fill one transaction.
 */
export async function readOutbox(
  db: Db,
  which: string | OutboxKey,
  session: Tx,
): Promise<{ entries: TrailEntryDocument[]; hasMore: boolean }> {
  const filter = typeof which === 'string' ? inPartition(which) : { ...withKeys([which]), inOutbox: true };
  const entries: TrailEntryDocument[] = [];
  let bytes = 0;
  for await (const entry of db.driver.trail.find(filter, {
    hint: 'outbox',
    sort: { _id: 1 },
    batchSize: 200,
    projection: { viewerIds: 0, hash: 0 },
    session,
  })) {
    entries.push(entry);
    bytes += BSON.calculateObjectSize(entry) * (2 * entry.notices.length + LIMITS.webhooks);
    if (bytes > BATCH_BYTES) break;
  }
  const hasMore = bytes > BATCH_BYTES;
  const missed = hasMore && typeof which === 'string' ? await earlierThan(db, entries, session) : [];
  if (missed.length > 0)
    entries.push(...(await db.driver.trail.find(withKeys(missed), { session }).toArray()));
  return { entries: inTrueOrder(entries), hasMore };
}

export async function outboxKeys(db: Db, partition: string, limit: number): Promise<OutboxKey[]> {
  const keys = await db.driver.trail
    .find<OutboxKey>(inPartition(partition), { hint: 'outbox', sort: { _id: 1 }, projection: KEY, limit })
    .toArray();
  return inTrueOrder([...keys, ...(await earlierThan(db, keys))]);
}

/**
 * Gives the entries of these requests that wait in the outbox, and notes on them that they are in the change feed.
 * The caller puts them there, ahead of a later change that does not go through the outbox.
 */
export async function takeEarlyForFeed(
  db: Db,
  requestIds: string[],
  session: Tx,
): Promise<TrailEntryDocument[]> {
  const { trail } = db.driver;
  const entries = await trail
    .find(
      { inOutbox: true, inFeed: { $ne: true }, requestId: { $in: requestIds } },
      { hint: 'outbox', session },
    )
    .toArray();
  if (entries.length > 0)
    await trail.updateMany(withKeys(entries), { $set: { inFeed: true } }, { session, hint: '_id_' });
  return entries;
}

export const countOutbox = (db: Db, limit: number): Promise<number> =>
  db.driver.trail.countDocuments({ inOutbox: true }, { hint: 'outbox', limit });

export async function clearFromOutbox(db: Db, entries: OutboxKey[], session: Tx): Promise<void> {
  await db.driver.trail.updateMany(
    withKeys(entries),
    { $unset: { inOutbox: true } },
    { session, hint: '_id_' },
  );
}

/** Gives the entry as it was before, or null if it has left the outbox meanwhile. */
export const setEntryAside = (
  db: Db,
  { _id, requestId }: OutboxKey,
  setAside: { at: Date; error: string },
  session: Tx,
): Promise<TrailEntryDocument | null> =>
  db.driver.trail.findOneAndUpdate(
    { _id, requestId, inOutbox: true },
    { $unset: { inOutbox: true }, $set: { setAside, inFeed: true } },
    { session },
  );

const IS_SET_ASIDE = { 'setAside.at': { $exists: true } };

export const countSetAside = (db: Db): Promise<number> =>
  db.trail.countDocuments(IS_SET_ASIDE, { hint: 'setAside' });

export const listSetAside = (db: Db, page: PageRequest): Promise<Page<TrailEntryDocument>> =>
  pageOf(db.driver.trail, { filters: [IS_SET_ASIDE], index: 'setAside' }, page);

export const returnToOutbox = async (db: Db, session: Tx): Promise<number> =>
  (
    await db.driver.trail.updateMany(
      IS_SET_ASIDE,
      { $unset: { setAside: true }, $set: { inOutbox: true } },
      { session },
    )
  ).modifiedCount;

/** Gives the time of the oldest entry that still waits, or null if none does. */
export async function outboxWaitingSince(db: Db, session?: Tx): Promise<Date | null> {
  const oldest = await db.trail
    .findOne({ inOutbox: true }, { _id: 1 }, { hint: 'outbox', sort: { _id: 1 }, session })
    .lean();
  return oldest && timeOfId(oldest._id);
}
