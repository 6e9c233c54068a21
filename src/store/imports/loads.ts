import type { Load, UndoEntry } from '../../domain/imports/load.ts';
import { chunksOf } from '../../domain/lists.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { newId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertAll, replaceAll } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';

/** So many entries fit in one document even if every field has its greatest length. */
const ENTRIES_IN_PART = 200;
const PARTS_AT_ONCE = 10;

export const findLoad = (db: Db, loadId: string, session?: Tx): Promise<Load | null> =>
  db.loads.findById(loadId, null, { session }).lean();

export const listLoads = (db: Db, page: PageRequest): Promise<Page<Load>> =>
  pageOf(db.driver.loads, { filters: [], index: '_id_' }, page);

/** Gives the later loads of the same kind that are not undone, newest first. */
export const loadsSince = (db: Db, { loadId, kind }: Load, session: Tx): Promise<Load[]> =>
  db.driver.loads
    .find({ _id: { $gt: loadId }, kind, undoneAt: null }, { hint: '_id_', sort: { _id: -1 }, session })
    .toArray();

export const saveLoad = (db: Db, load: Load, session: Tx): Promise<void> =>
  replaceAll(db.driver.loads, [load], ({ loadId }) => loadId, session);

export function addUndoEntries(
  db: Db,
  { loadId, undoableUntil }: Load,
  entries: UndoEntry[],
  session: Tx,
): Promise<void> {
  const parts = chunksOf(entries, ENTRIES_IN_PART).map((some) => ({
    loadId,
    entries: some,
    expiresAt: undoableUntil,
  }));
  return insertAll(db.driver.undoParts, parts, () => newId(), session);
}

/** Gives a load's entries some at a time, so that a large load is never in memory whole. */
export async function* undoEntriesOf(db: Db, loadId: string, session: Tx): AsyncGenerator<UndoEntry[]> {
  const options = { session, hint: 'load', sort: { _id: 1 }, limit: PARTS_AT_ONCE } as const;
  for (let lastId = ''; ;) {
    const parts = await db.driver.undoParts.find({ loadId, _id: { $gt: lastId } }, options).toArray();
    const last = parts.at(-1);
    if (!last) return;
    lastId = last._id;
    yield parts.flatMap(({ entries }) => entries);
  }
}

export async function removeUndoEntries(db: Db, loadId: string, session: Tx): Promise<void> {
  await db.driver.undoParts.deleteMany({ loadId }, { session });
}
