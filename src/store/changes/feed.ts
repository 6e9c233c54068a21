// Reads the changes that have their numbers.
import type { FindOptions } from 'mongodb';
import type { ChangeBatch } from '../../../models/change-batch.ts';
import type { Scope } from '../../domain/access/scope.ts';
import {
  CURSOR_EXPIRED,
  CURSOR_RESET,
  NOT_A_CURSOR,
  type Change,
  type FeedPoint,
} from '../../domain/changes/change.ts';
import { refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { cursorAt, positionIn } from '../database/paging.ts';
import { atOneInstant, type Snapshot } from '../database/snapshot.ts';
import { writeSetting } from '../installation/settings.ts';
import { scopeFilter } from '../requests/scope.ts';

/** This is part of the data format, because a read relies on it to bound its range of the index. */
export const CHANGES_IN_BATCH = 100;

export type NumberedBatch = Required<Omit<ChangeBatch, 'queuedAt'>>;

export const cursorOf = ({ feedId, changeId, number }: FeedPoint): string =>
  cursorAt('changes', `${feedId}/${changeId}`, number);

export function pointOf(cursor: string): FeedPoint {
  const { key, number } = positionIn('changes', cursor, NOT_A_CURSOR);
  const [feedId = '', changeId] = key.split('/');
  return changeId === undefined || number < 0 ? refuse(NOT_A_CURSOR) : { feedId, changeId, number };
}

export async function endOfFeed(db: Db, options: FindOptions = {}): Promise<FeedPoint> {
  const setting = await db.driver.settings.findOne({ _id: 'endOfFeed' }, options);
  return (setting?.value as FeedPoint | undefined) ?? { feedId: '', number: 0, changeId: '' };
}

/** Makes every cursor that was given out so far invalid. */
export const renewFeedId = async (db: Db, session: Tx): Promise<void> =>
  writeSetting(db, 'endOfFeed', { ...(await endOfFeed(db, { session })), feedId: newId() }, session);

/** Gives the point before the oldest change that is kept. */
async function startOfFeed(db: Db, end: FeedPoint, snapshot: Snapshot): Promise<FeedPoint> {
  const oldest = await db.driver.changes.findOne<NumberedBatch>(
    { last: { $gt: 0 } },
    { hint: 'feed', sort: { last: 1 }, projection: { first: 1 }, ...snapshot },
  );
  return oldest ? { feedId: end.feedId, number: oldest.first - 1, changeId: '' } : end;
}

/** Gives the changes that have the numbers `from` to `to`, and are still kept. */
async function changesNumbered(
  db: Db,
  from: number,
  to: number,
  snapshot: Snapshot,
): Promise<Map<number, Change>> {
  const batches = await db.driver.changes
    .find<NumberedBatch>(
      { last: { $gte: from, $lt: to + CHANGES_IN_BATCH }, first: { $lte: to } },
      { hint: 'feed', batchSize: to - from + 2, ...snapshot },
    )
    .toArray();
  return new Map(
    batches.flatMap(({ first, changes }) => changes.map((change, place) => [first + place, change] as const)),
  );
}

export interface Stretch {
  /** The point that the changes follow. */
  start: FeedPoint;
  changes: Change[];
  /** The number of the newest change in the whole feed. */
  newest: number;
}

/**
 * Reads up to `limit` changes that follow a point, or the oldest that are kept. It refuses rather than leave a change
 * out.
 */
export const changesAfter = (db: Db, point: FeedPoint | null, limit: number): Promise<Stretch> =>
  atOneInstant(db, async (snapshot) => {
    const end = await endOfFeed(db, snapshot);
    const start = point ?? (await startOfFeed(db, end, snapshot));
    const { feedId, number, changeId } = start;
    if (feedId !== end.feedId || number > end.number) {
      // On a cluster, a snapshot can be a moment older than the one that gave the cursor. This read cannot.
      const trueEnd = await endOfFeed(db, { readConcern: 'linearizable' });
      if (feedId !== trueEnd.feedId || number > trueEnd.number) refuse(CURSOR_RESET);
      return { start, changes: [], newest: trueEnd.number };
    }
    const to = Math.min(number + limit, end.number);
    const kept = to > number ? await changesNumbered(db, number, to, snapshot) : new Map<number, Change>();
    const atPoint = number === end.number ? end : kept.get(number);
    if (changeId && atPoint && atPoint.changeId !== changeId) refuse(CURSOR_RESET);
    const changes = Array.from(
      { length: to - number },
      (_change, place) => kept.get(number + 1 + place) ?? refuse(CURSOR_EXPIRED),
    );
    return { start, changes, newest: end.number };
  });

/** Gives the custom requests among these changes that the scope does not hold. */
export async function hiddenRequestIds(db: Db, changes: Change[], scope: Scope): Promise<Set<string>> {
  const custom = scope.seesCustom ? [] : changes.filter(({ templateType }) => templateType === 'CUSTOM');
  const hidden = new Set(custom.map(({ requestId }) => requestId));
  if (hidden.size === 0) return hidden;
  const seen = await db.driver.workflows
    .find(
      { _id: { $in: [...hidden] }, facets: { $in: scopeFilter(scope, ['CUSTOM']).workflows } },
      { hint: '_id_', projection: { _id: 1 } },
    )
    .toArray();
  for (const { _id } of seen) hidden.delete(_id);
  return hidden;
}
