// MongoDB 8.0 takes writes to several collections in one command. That halves the round trips of a commit, and
// with them the time for which it keeps a budget locked. An older server gets one command for each collection.
// So does a cluster, where writes in a fixed order would go to the shards one at a time.
import {
  MongoClientBulkWriteError,
  MongoServerError,
  type AnyBulkWriteOperation,
  type AnyClientBulkWriteModel,
} from 'mongodb';
import { groupBy } from '../../domain/lists.ts';
import type { Db, Tx } from './db.ts';

interface Stored {
  _id?: string;
}

/** A write to exactly one document. */
export type Write = Extract<
  AnyClientBulkWriteModel<Stored>,
  { name: 'insertOne' | 'updateOne' | 'replaceOne' }
>;

export const insertsInto = ({ namespace }: { namespace: string }, documents: Stored[]): Write[] =>
  documents.map((document) => ({ namespace, name: 'insertOne', document }));

/**
 * The driver stores `undefined` as null everywhere but in this command, which would leave the field out and so keep
 * its old value. Only the objects that hold an `undefined` are copied.
 */
function withNulls<T>(value: T): T {
  if (value === undefined) return null as T;
  if (value === null || !(Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype))
    return value;
  let result = value;
  for (const key of Object.keys(value) as (keyof T)[]) {
    const field = withNulls(value[key]);
    if (Object.is(field, value[key])) continue;
    if (result === value) result = (Array.isArray(value) ? [...value] : { ...value }) as typeof result;
    (result as T)[key] = field;
  }
  return result;
}

async function inOneCommand({ client }: Db, writes: Write[], session: Tx): Promise<boolean> {
  try {
    const { insertedCount, matchedCount } = await client.bulkWrite<Record<string, Stored>>(
      withNulls(writes),
      {
        session,
      },
    );
    return insertedCount + matchedCount === writes.length;
  } catch (error) {
    if (!(error instanceof MongoClientBulkWriteError)) throw error;
    // The driver wraps the server's error, which hides its code and the label that makes a transaction try again. So
    // the server's own error is thrown instead.
    if (error.cause) throw error.cause;
    const [position, failure] = [...error.writeErrors][0] ?? [];
    if (position === undefined || !failure) throw error;
    const { insertedCount = 0, matchedCount = 0 } = error.partialResult ?? {};
    if (insertedCount + matchedCount < position) return false;
    throw new MongoServerError(failure);
  }
}

function operationOf(write: Write): AnyBulkWriteOperation<Stored> {
  if (write.name === 'insertOne') return { insertOne: write };
  return write.name === 'updateOne' ? { updateOne: write } : { replaceOne: write };
}

async function byCollection({ database }: Db, writes: Write[], session: Tx): Promise<boolean> {
  for (const [namespace, own] of groupBy(writes, ({ namespace }) => namespace)) {
    const { insertedCount, matchedCount } = await database
      .collection<Stored>(namespace.slice(database.databaseName.length + 1))
      .bulkWrite(own.map(operationOf), { session, ordered: false });
    if (insertedCount + matchedCount < own.length) return false;
  }
  return true;
}

/**
 * Gives false if an update found no document, even if a later write then failed. The transaction must not be
 * committed in that case.
 */
export async function writeTogether(db: Db, writes: Write[], session: Tx): Promise<boolean> {
  if (writes.length === 0) return true;
  return (db.writesInOneCommand ? inOneCommand : byCollection)(db, writes, session);
}
