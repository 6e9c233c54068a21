import {
  MongoClient,
  MongoServerSelectionError,
  type ClientSession,
  type Collection,
  type Db as Database,
  type Document,
} from 'mongodb';
import mongoose, { type Model, type Schema } from 'mongoose';
import { trailEntrySchema } from '../../models/trail-entry.ts';
import { attachmentSchema } from '../../models/attachment.ts';
import { budgetMovementSchema } from '../../models/budget-movement.ts';
import { budgetSchema } from '../../models/budget.ts';
import { conclusionSchema } from '../../models/conclusion.ts';
import { counterSchema } from '../../models/counter.ts';
import { dealerClaimSchema } from '../../models/dealer-claim.ts';
import { deliverySchema } from '../../models/delivery.ts';
import { kpiMarkSchema } from '../../models/kpi-mark.ts';
import { kpiRollupSchema } from '../../models/kpi-rollup.ts';
import { notificationSchema } from '../../models/notification.ts';
import { idempotencyRecordSchema } from '../../models/idempotency-record.ts';
import { requestFormSchema } from '../../models/request-form.ts';
import { requestSummarySchema } from '../../models/request-summary.ts';
import { settingSchema } from '../../models/setting.ts';
import { sharedSummarySchema } from '../../models/shared-summary.ts';
import { templateSchema } from '../../models/template.ts';
import { userSchema } from '../../models/user.ts';
import { webhookSchema } from '../../models/webhook.ts';
import { workflowRequestSchema } from '../../models/workflow-request.ts';
import { messageOf } from '../domain/refusal.ts';
import { SetupError } from '../platform/setup-error.ts';
import { abortAbandoned, APP_NAME } from './abandoned.ts';
import type { Documents } from './documents.ts';
import { TimedOut, timeLimited, withTimeout } from './time-limits.ts';

type Name = keyof Documents;

const SCHEMAS: Record<Name, Schema> = {
  activities: trailEntrySchema,
  attachments: attachmentSchema,
  budgets: budgetSchema,
  claims: dealerClaimSchema,
  conclusions: conclusionSchema,
  counters: counterSchema,
  deliveries: deliverySchema,
  forms: requestFormSchema,
  marks: kpiMarkSchema,
  movements: budgetMovementSchema,
  notifications: notificationSchema,
  idempotencyRecords: idempotencyRecordSchema,
  rollups: kpiRollupSchema,
  settings: settingSchema,
  shares: sharedSummarySchema,
  summaries: requestSummarySchema,
  templates: templateSchema,
  users: userSchema,
  webhooks: webhookSchema,
  workflows: workflowRequestSchema,
};

/** Mongoose holds the schemas, indexes and validation. Queries use the typed driver collections under its models. */
export type Db = { [N in Name]: Collection<Documents[N]> } & {
  models: Record<Name, Model<object>>;
  database: Database;
  client: MongoClient;
  /** For one query, and for one transaction with its retries. */
  timeLimitMs: number;
};

export type Tx = ClientSession;

/** For the worker and for scripts, whose work is in bulk. MongoDB ends a transaction after a minute. */
export const BULK_TIMEOUT_MS = 55_000;

/** Long enough for an election to end. */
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

async function openClient(uri: string): Promise<MongoClient> {
  // Majority reads, so that no answer rests on a write that a failover could still undo.
  const client = new MongoClient(uri, {
    appName: APP_NAME,
    serverSelectionTimeoutMS: 2_000,
    connectTimeoutMS: 10_000,
    heartbeatFrequencyMS: 2_000,
    readConcern: { level: 'majority' },
    writeConcern: { w: 'majority' },
    readPreference: 'primary',
  });
  const hello = await connectWithRetry(client).catch(async (error: unknown) => {
    await client.close();
    throw error;
  });
  if (hello.setName || hello.msg === 'isdbgrid') return client;
  await client.close();
  throw new Error(
    'it is a standalone server, and transactions need a replica set. Start mongod with --replSet rs0 and run rs.initiate() once, or unset MONGODB_URI to use the embedded server',
  );
}

export async function connectDb(uri: string, timeLimitMs: number): Promise<Db> {
  const client = await openClient(uri).catch((error: unknown) => {
    throw new SetupError(`The MongoDB at MONGODB_URI cannot be used: ${messageOf(error)}.`);
  });
  const database = client.db(
    client.options.dbName === 'test' && !/\/test(\?|$)/.test(uri) ? 'claimflow' : undefined,
  );
  const connection = mongoose.createConnection().setClient(client).useDb(database.databaseName);
  const models = Object.entries(SCHEMAS).map(
    ([name, schema]) => [name, connection.model<object>(name, schema)] as const,
  );
  const collections = models.map(([name, model]) => [
    name,
    timeLimited(database.collection(model.collection.name), timeLimitMs),
  ]);
  return {
    ...Object.fromEntries(collections),
    models: Object.fromEntries(models),
    database,
    client,
    timeLimitMs,
  } as Db;
}

/** With the driver's back-off, about a quarter of a second of conflicts. */
const RETRIES_BEFORE_CLEANUP = 9;

/** `work` may run more than once, so it must touch nothing but the database. */
export function inTransaction<T>({ client, timeLimitMs }: Db, work: (session: Tx) => Promise<T>): Promise<T> {
  const endsAt = Date.now() + timeLimitMs;
  // Once the caller has given up, nothing is tried again and nothing more is committed.
  const assertInTime = (): void => {
    if (Date.now() >= endsAt) throw new TimedOut('The transaction ran out of time');
  };
  let attempts = 0;
  const inTime = async (session: Tx): Promise<T> => {
    assertInTime();
    // Where it may not look for them, MongoDB's own time limit ends them.
    if (++attempts > RETRIES_BEFORE_CLEANUP) await abortAbandoned(client).catch(() => undefined);
    const result = await work(session);
    assertInTime();
    return result;
  };
  return withTimeout(
    timeLimitMs,
    client.withSession((session) => session.withTransaction(inTime, { readConcern: { level: 'snapshot' } })),
  );
}

/** Validates the document against its schema first. */
export async function insert<N extends Name>(
  db: Db,
  name: N,
  document: Documents[N],
  session?: Tx,
): Promise<void> {
  await db.models[name].create([document], { session });
}

/** Makes one value for each database, on first use. */
export function perDb<T>(make: (db: Db) => T): (db: Db) => T {
  const made = new WeakMap<Db, T>();
  return (db) => {
    const value = made.get(db) ?? make(db);
    made.set(db, value);
    return value;
  };
}
