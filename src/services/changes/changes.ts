import { scopeOf } from '../../domain/access/scope.ts';
import { LATEST, type Change, type FeedPoint } from '../../domain/changes/change.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { PageRequest } from '../../domain/queries.ts';
import { changesAfter, cursorOf, endOfFeed, hiddenRequestIds, pointOf } from '../../store/changes/feed.ts';
import { numberQueued, queuedSince } from '../../store/changes/queue.ts';
import type { AppContext, Call } from '../context.ts';

export interface ChangePage {
  changes: Change[];
  nextCursor: string;
  hasMore: boolean;
}

/** Gives the changes that follow a cursor. The caller reads all claims, but may not see every custom request. */
export async function listChanges({ db, actor }: Call, { cursor, limit }: PageRequest): Promise<ChangePage> {
  if (cursor === LATEST) return { changes: [], nextCursor: cursorOf(await endOfFeed(db)), hasMore: false };
  const scope = scopeOf(actor);
  const readAtOnce = scope.seesCustom ? limit : LIMITS.pageSize;
  const changes: Change[] = [];
  let point: FeedPoint | null = cursor === undefined ? null : pointOf(cursor);
  for (let searched = readAtOnce; ; searched += readAtOnce) {
    const stretch = await changesAfter(db, point, readAtOnce);
    const hidden = await hiddenRequestIds(db, stretch.changes, scope);
    point = stretch.start;
    for (const change of stretch.changes) {
      if (changes.length === limit) break;
      if (!hidden.has(change.requestId)) changes.push(change);
      point = { feedId: point.feedId, number: point.number + 1, changeId: change.changeId };
    }
    const hasMore = point.number < stretch.newest;
    if (!hasMore || changes.length === limit || searched >= LIMITS.searchedChanges)
      return { changes, nextCursor: cursorOf(point), hasMore };
  }
}

export const hasChangesToNumber = async ({ db }: AppContext): Promise<boolean> =>
  (await queuedSince(db)) !== null;

export const numberChanges = ({ db }: AppContext): Promise<boolean> => numberQueued(db);
