import { BSON, type Collection, type Document, type Filter, type FindOptions } from 'mongodb';
import { LIMITS } from '../../domain/limits.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { invalid, refuse, type Refusal } from '../../domain/refusal.ts';
import { allOf } from './filters.ts';

/** Where a page ended: the last row's key, and a number for lists that also sort by one. */
export interface Position {
  key: string;
  number: number;
}

/** `order` names the list and its order, so that a cursor cannot be used in another. */
export const cursorAt = (order: string, key: string, number = 0): string =>
  Buffer.from(JSON.stringify([order, key, number])).toString('base64url');

export function positionIn(order: string, cursor: string, refusal?: Refusal): Position {
  try {
    const [given, key, number] = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as unknown[];
    if (
      given === order &&
      typeof key === 'string' &&
      typeof number === 'number' &&
      Number.isSafeInteger(number)
    )
      return { key, number };
  } catch {
    // Refused below, like any other text that is no cursor.
  }
  return refuse(refusal ?? invalid('cursor', 'is not a nextCursor of this list in this order'));
}

/** `found` must hold one item more than the page if a next page exists. */
export function cutPage<T>(
  found: T[],
  limit: number,
  cursorOf: (last: T) => string,
  total?: number,
): Page<T> {
  const last = found.length > limit ? found[limit - 1] : undefined;
  return { items: found.slice(0, limit), nextCursor: last === undefined ? null : cursorOf(last), total };
}

/** Pages a short list that is held in memory, in rising order of `keyOf`. */
export function pageOfList<T>(
  order: string,
  items: T[],
  keyOf: (item: T) => string,
  { limit, cursor, total }: PageRequest,
): Page<T> {
  const last = cursor === undefined ? '' : positionIn(order, cursor).key;
  return cutPage(
    items.filter((item) => keyOf(item) > last),
    limit,
    (item) => cursorAt(order, keyOf(item)),
    total ? items.length : undefined,
  );
}

/**
 * Reads the rows of a page, and one more if there is one. Large rows end the page early, so that no answer takes much
 * memory or keeps the process busy. Pass the `limit` that it gives to `cutPage`: it is lower if the page ended early.
 */
export async function findPageRows<T extends Document>(
  collection: Collection<T>,
  filter: Document,
  { limit, ...options }: FindOptions & { limit: number },
): Promise<{ found: T[]; limit: number }> {
  const found: T[] = [];
  let bytes = 0;
  const cursor = collection.find(filter as Filter<T>, {
    ...options,
    limit: limit + 1,
    batchSize: limit + 2,
    raw: true,
  });
  for await (const row of cursor as AsyncIterable<Uint8Array>) {
    found.push(BSON.deserialize(row) as T);
    if ((bytes += row.length) > LIMITS.pageBytes && found.length > 1)
      return { found, limit: found.length - 1 };
  }
  return { found, limit };
}

interface Listing<T> {
  filters: Document[];
  index: string;
  /**
   * Sorts rising by this field, which must be unique in the list. Without it, the newest document comes
   * first.
   */
  rising?: keyof T & string;
  /** Tells the cursors of a list's further order from those of its usual one. */
  order?: string;
  /** Fields that the list does not need. */
  leftOut?: (keyof T & string)[];
}

export async function pageOf<T extends { _id: string }>(
  collection: Collection<T>,
  { filters, index, rising, order = collection.collectionName, leftOut = [] }: Listing<T>,
  page: PageRequest,
): Promise<Page<T>> {
  const { cursor, total } = page;
  const field = rising ?? '_id';
  const afterCursor =
    cursor === undefined ? [] : [{ [field]: { [rising ? '$gt' : '$lt']: positionIn(order, cursor).key } }];
  const [{ found, limit }, count] = await Promise.all([
    findPageRows(collection, allOf([...filters, ...afterCursor]), {
      projection: Object.fromEntries(leftOut.map((name) => [name, 0])),
      hint: index,
      sort: { [field]: rising ? 1 : -1 },
      limit: page.limit,
    }),
    total ? collection.countDocuments(allOf(filters) as Filter<T>, { hint: index }) : undefined,
  ]);
  return cutPage(found, limit, (last) => cursorAt(order, String(last[field])), count);
}
