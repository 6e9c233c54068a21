// The driver's own `timeoutMS` has no effect in this release of it, so the limits are kept here.
import type { Collection, Document, FindOptions } from 'mongodb';

/** The option for a query that may take as long as it needs, as in a migration. */
export const NO_TIME_LIMIT = { maxTimeMS: 0 };

export class TimedOut extends Error {}

/**
 * Makes MongoDB end any query that runs too long. `findOne` and `countDocuments` are built on these two
 * methods.
 */
export function timeLimited(collection: Collection, maxTimeMS: number): Collection {
  const find = collection.find.bind(collection);
  const aggregate = collection.aggregate.bind(collection);
  return Object.assign(collection, {
    find: (filter: Document = {}, options?: FindOptions) => find(filter, { maxTimeMS, ...options }),
    aggregate: (stages: Document[], options?: FindOptions) => aggregate(stages, { maxTimeMS, ...options }),
  });
}

/** Stops waiting for a server that has stopped answering. The work itself may still finish later. */
export function withTimeout<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new TimedOut(`No answer within ${ms} ms`)), ms);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
