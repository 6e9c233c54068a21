import DataLoader from 'dataloader';
import { perDb, type Db } from './db.ts';
import { withTimeout } from './time-limits.ts';

const BATCHED = {
  cache: false,
  maxBatchSize: 200,
  batchScheduleFn: (dispatch: () => void): void => void setImmediate(dispatch),
};

/** Makes a lookup by key. Calls in the same tick of the event loop share one query, and nothing is cached. */
export function batchedLookup<T>(
  find: (db: Db, keys: string[]) => Promise<T[]>,
  keyOf: (found: T) => string | null,
): (db: Db, key: string) => Promise<T | null> {
  const loaderOf = perDb(
    (db) =>
      new DataLoader<string, T | null>(async (keys) => {
        const found = new Map(
          (await withTimeout(db.timeLimitMs, find(db, [...keys]))).map((document) => [
            keyOf(document),
            document,
          ]),
        );
        return keys.map((key) => found.get(key) ?? null);
      }, BATCHED),
  );
  return (db, key) => loaderOf(db).load(key);
}

/** Groups what a cursor gives into arrays of up to `size`. */
export async function* batchesOf<T>(values: AsyncIterable<T>, size: number): AsyncGenerator<T[]> {
  let batch: T[] = [];
  for await (const value of values) {
    if (batch.push(value) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
