import type { Collection, Document, Filter, FindOptions, UpdateFilter } from 'mongodb';

/**
 * Takes the first document of a queue, by an update after which it no longer matches `isFree`, and gives it as it then
 * is. It is found first and then updated by its key, so that on a cluster the write goes to one shard only. If another
 * worker took it in between, the loop finds the next.
 */
export async function takeFirst<T extends Document>(
  collection: Collection<T>,
  { isFree, ...order }: { isFree: Filter<T> } & Pick<FindOptions, 'hint' | 'sort'>,
  keyOf: (free: T) => Filter<T>,
  taking: UpdateFilter<T>,
): Promise<T | null> {
  for (;;) {
    const free = await collection.findOne<T>(isFree, { ...order, readConcern: 'local' });
    if (!free) return null;
    const taken = await collection.findOneAndUpdate({ ...keyOf(free), ...isFree }, taking, {
      returnDocument: 'after',
    });
    if (taken) return taken as T;
  }
}
