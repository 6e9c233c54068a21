// Unpacking a rollup or a search block costs far more than using it, so each process keeps the unpacked ones in
// memory. Each is kept with a hash of its content. Every call reads the current hashes from MongoDB, so a copy that
// is out of date is never used.
import { LIMITS } from '../../domain/limits.ts';
import { perDb, type Db } from '../database/db.ts';

/** Names one version of a stored rollup or block. */
export interface Head {
  id: string;
  hash: string;
}

export interface Unpacked<T> extends Head {
  value: T;
  bytes: number;
}

/**
 * A shelf holds the copies of one kind. Rollups of days are many and each is seldom used, so they are dropped first
 * when another kind needs room.
 */
export type ShelfName = 'blockHeads' | 'claimBlocks' | 'textBlocks' | 'monthRollups' | 'shorterRollups';
type Shelf = Map<string, Unpacked<unknown> & { usedAt: number }>;

const UNUSED_MS = 600_000;

const storeOf = perDb(() => ({ shelves: new Map<ShelfName, Shelf>(), bytes: 0, sweptAt: 0 }));

function shelfOf(db: Db, name: ShelfName): Shelf {
  const { shelves } = storeOf(db);
  const shelf = shelves.get(name) ?? (new Map() as Shelf);
  shelves.set(name, shelf);
  return shelf;
}

function drop(db: Db, shelf: Shelf, id: string): void {
  storeOf(db).bytes -= shelf.get(id)?.bytes ?? 0;
  shelf.delete(id);
}

/** Keeps a copy if there is room for it. One that does not fit is read from MongoDB again by each call that needs it. */
function keep(db: Db, name: ShelfName, entry: Unpacked<unknown>): void {
  const store = storeOf(db);
  const now = Date.now();
  if (now - store.sweptAt > UNUSED_MS / 10) {
    store.sweptAt = now;
    for (const shelf of store.shelves.values())
      for (const { id, usedAt } of shelf.values()) if (now - usedAt > UNUSED_MS) drop(db, shelf, id);
  }
  drop(db, shelfOf(db, name), entry.id);
  const fits = (): boolean => store.bytes + entry.bytes <= LIMITS.unpackedBytes;
  if (name !== 'shorterRollups') {
    const spare = shelfOf(db, 'shorterRollups');
    for (const id of spare.keys()) {
      if (fits()) break;
      drop(db, spare, id);
    }
  }
  if (!fits()) return;
  shelfOf(db, name).set(entry.id, { ...entry, usedAt: now });
  store.bytes += entry.bytes;
}

/** Gives the value of each wanted thing, in order. `load` is asked for those that are not kept, in one call. */
export async function keptOrLoaded<T>(
  db: Db,
  name: ShelfName,
  wanted: Head[],
  load: (missing: Head[]) => Promise<Unpacked<T>[]>,
): Promise<T[]> {
  const shelf = shelfOf(db, name);
  const now = Date.now();
  const values = wanted.map(({ id, hash }) => {
    const entry = shelf.get(id);
    if (entry?.hash !== hash) return undefined;
    entry.usedAt = now;
    return entry.value as T;
  });
  const missing = wanted.filter((_head, position) => values[position] === undefined);
  const loaded = new Map<string, T>();
  for (const entry of missing.length > 0 ? await load(missing) : []) {
    loaded.set(entry.id, entry.value);
    keep(db, name, entry);
  }
  return wanted.map(({ id }, position) => {
    const value = values[position] ?? loaded.get(id);
    if (value === undefined) throw new Error(`${id} is listed among the ${name}, but not stored`);
    return value;
  });
}
