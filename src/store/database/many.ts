import type { Collection, Document, Filter, OptionalUnlessRequiredId } from 'mongodb';
import type { WithId } from '../../../models/fields.ts';
import { chunksOf } from '../../domain/lists.ts';
import type { Tx } from './db.ts';
import { anyOf } from './filters.ts';

/** Inserts each value under the id that `idOf` gives. */
export async function insertAll<T>(
  collection: Collection<WithId<NoInfer<T>>>,
  values: T[],
  idOf: (value: T) => string,
  session: Tx,
): Promise<void> {
  const documents = values.map((value) => ({ _id: idOf(value), ...value }));
  if (values.length > 0)
    await collection.insertMany(documents as OptionalUnlessRequiredId<WithId<T>>[], { session });
}

/**
 * Inserts each value, or replaces what is stored under its id. Unless it is new it must have been read in this
 * transaction, or a change made meanwhile would be overwritten.
 */
export async function replaceAll<T>(
  collection: Collection<WithId<NoInfer<T>>>,
  values: T[],
  idOf: (value: T) => string,
  session: Tx,
): Promise<void> {
  const writes = values.map((value) => ({
    replaceOne: {
      filter: { _id: idOf(value) } as Filter<WithId<T>>,
      replacement: value as WithId<T>,
      upsert: true,
    },
  }));
  if (values.length > 0) await collection.bulkWrite(writes, { session });
}

/**
 * Finds the documents that have one of these keys in a field. Thousands are fetched in parts, so that decoding them
 * holds up no other call.
 */
export async function findByKeys<T extends Document>(
  collection: Collection<T>,
  field: keyof T & string,
  keys: string[],
  session?: Tx,
): Promise<T[]> {
  const found: T[] = [];
  for (const some of chunksOf(keys, 10_000)) {
    const filter = { [field]: anyOf(some) } as Filter<T>;
    found.push(...(await collection.find<T>(filter, { session, batchSize: 250 }).toArray()));
  }
  return found;
}
