import { setTimeout as sleep } from 'node:timers/promises';
import {
  MongoClient,
  MongoServerSelectionError,
  type ClientSession,
  type Collection,
  type Db as Database,
  type Document,
} from 'mongodb';
import mongoose, { type Model } from 'mongoose';
import { messageOf } from '../../domain/refusal.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { abortAbandoned, APP_NAME } from './abandoned.ts';
import { SCHEMAS, type CollectionName, type DocumentOf } from './collections.ts';
import { watchPrimary, type PrimaryWatch } from './primary.ts';
import { TimedOut, timeLimited, withTimeout } from './time-limits.ts';

type Models = { [Name in CollectionName]: Model<DocumentOf<Name>> };

/**
 * Ordinary reads and writes use the Mongoose models, such as `db.users`, which validate what is written
 * and refuse a misspelt field. Reads end in `lean()`, so they give plain objects.
 */
export interface Db extends Models {
  /**
   * The same collections without Mongoose, for the work that docs/architecture.md lists, such as the commit path
   * and bulk work. The tests validate all that is stored this way.
   */
  driver: { [Name in CollectionName]: Collection<DocumentOf<Name>> };
  database: Database;
  client: MongoClient;
  primary: PrimaryWatch;
  uri: string;
  /** Whether writes to several collections go to the server in one command. */
  writesInOneCommand: boolean;
  /** The limit for one query, and for one transaction with its retries. */
  timeLimitMs: number;
}

export type Tx = ClientSession;

/** The limit for the worker and for scripts. MongoDB itself ends a transaction after a minute. */
export const BULK_TIMEOUT_MS = 55_000;

/** This is long enough for an election to end. */
const CONNECT_RETRY_MS = 10_000;

async function connectWithRetry(client: MongoClient): Promise<Document> {
  for (const giveUpAt = Date.now() + CONNECT_RETRY_MS; ;) {
    try {
      await client.connect();
      return await client.db('admin').command({ hello: 1 });
    } catch (error) {
      if (!(error instanceof MongoServerSelectionError) || Date.now() > giveUpAt) throw error;
    }
  }
}

const MONGODB_8_WIRE_VERSION = 25;

async function open(
  uri: string,
  timeLimitMs: number,
): Promise<Pick<Db, 'client' | 'database' | 'primary' | 'writesInOneCommand'>> {
  // Reads are majority reads, so no answer rests on a write that a failover could still undo.
  const client = new MongoClient(uri, {
    appName: APP_NAME,
    serverSelectionTimeoutMS: 2_000,
    connectTimeoutMS: 10_000,
    heartbeatFrequencyMS: 2_000,
    readConcern: { level: 'majority' },
    writeConcern: { w: 'majority' },
    readPreference: 'primary',
  });
  const database = client.db(
    client.options.dbName === 'test' && !/\/test(\?|$)/.test(uri) ? 'claimflow' : undefined,
  );
  const primary = watchPrimary(client, database, timeLimitMs);
  try {
    const hello = await connectWithRetry(client);
    if (!hello.setName && hello.msg !== 'isdbgrid')
      throw new Error(
        'it is a standalone server, and transactions need a replica set. Start mongod with --replSet rs0 and run rs.initiate() once, or unset MONGODB_URI to use the embedded server',
      );
    await primary.untilCaughtUp();
    const writesInOneCommand = Boolean(hello.setName) && hello.maxWireVersion >= MONGODB_8_WIRE_VERSION;
    return { client, database, primary, writesInOneCommand };
  } catch (error) {
    await client.close();
    throw error;
  }
}

export async function connectDb(uri: string, timeLimitMs: number): Promise<Db> {
  const opened = await open(uri, timeLimitMs).catch((error: unknown) => {
    throw new SetupError(`The MongoDB at MONGODB_URI cannot be used: ${messageOf(error)}.`);
  });
  const { client, database } = opened;
  const connection = mongoose.createConnection().setClient(client).useDb(database.databaseName);
  connection.set('maxTimeMS', timeLimitMs);
  const models = Object.entries(SCHEMAS).map(
    ([name, schema]) => [name, connection.model<object>(name, schema)] as const,
  );
  const collections = models.map(([name, model]) => [
    name,
    timeLimited(database.collection(model.collection.name), timeLimitMs),
  ]);
  return {
    ...(Object.fromEntries(models) as unknown as Models),
    driver: Object.fromEntries(collections) as Db['driver'],
    ...opened,
    timeLimitMs,
    uri,
  };
}

/** Options under which a model validates an update as it does an insert. */
export const VALIDATED = { runValidators: true } as const;

/**
 * After this many conflicts, which take about a quarter of a second, the lock may belong to a process that was
 * killed. Each further attempt then first aborts any abandoned transactions.
 */
const RETRIES_BEFORE_CLEANUP = 9;

/** Waits as the driver does before it repeats a transaction: a random time that grows with each conflict. */
export async function pauseAfterConflict({ client }: Db, conflicts: number): Promise<void> {
  await sleep(Math.random() * Math.min(500, 5 * 1.5 ** conflicts));
  if (conflicts >= RETRIES_BEFORE_CLEANUP) await abortAbandoned(client);
}

/** `work` may run more than once, so it must change nothing but the database. */
export function inTransaction<T>(
  db: Db,
  work: (session: Tx) => Promise<T>,
  timeLimitMs = db.timeLimitMs,
): Promise<T> {
  const { client } = db;
  const endsAt = Date.now() + timeLimitMs;
  // Once the caller has given up, nothing is tried again and nothing more is committed.
  const assertInTime = (): void => {
    if (Date.now() >= endsAt) throw new TimedOut('The transaction ran out of time');
  };
  let attempts = 0;
  const attempt = async (session: Tx): Promise<T> => {
    assertInTime();
    if (++attempts > RETRIES_BEFORE_CLEANUP) await abortAbandoned(client);
    const result = await work(session);
    assertInTime();
    return result;
  };
  return withTimeout(
    timeLimitMs,
    client.withSession((session) => session.withTransaction(attempt, { readConcern: { level: 'snapshot' } })),
  );
}

/** Makes one value for each database connection, on first use. */
export function perDb<T>(make: (db: Db) => T): (db: Db) => T {
  const made = new WeakMap<Db, T>();
  return (db) => {
    const value = made.get(db) ?? make(db);
    made.set(db, value);
    return value;
  };
}
