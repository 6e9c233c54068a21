import type { KeyObject } from 'node:crypto';
import { dayOf, type Day } from '../domain/calendar/days.ts';
import type { Actor } from '../domain/people/user.ts';
import type { Config } from '../platform/config.ts';
import type { Logger } from '../platform/logger.ts';
import { inTransaction, type Db, type Tx } from '../store/db.ts';
import type { IdempotencyRecord } from '../store/documents.ts';
import { saveIdempotencyRecords } from '../store/idempotency.ts';

/** What every use case may draw on. */
export interface AppContext {
  db: Db;
  config: Config;
  log: Logger;
  tokenKey: KeyObject;
  now: () => Date;
}

/** One user's call. */
export interface Call extends AppContext {
  actor: Actor;
  /** The editions of a request that the caller will accept; absent if any will do. */
  editions?: number[];
  /** Turns the use case's result into the answer to keep for the call's idempotency key, if it has one. */
  idempotencyRecordFor: (result: unknown) => IdempotencyRecord | null;
}

export const today = ({ now, config }: AppContext): Day => dayOf(now(), config.TIME_ZONE);

/** For a command that is made of several, none of which is the whole answer. */
export const subCall = (call: Call): Call => ({
  ...call,
  editions: undefined,
  idempotencyRecordFor: () => null,
});

/** Runs a command and keeps its answer in one transaction. The use case must return what this returns. */
export const commit = <T>(call: Call, work: (session: Tx) => Promise<T>): Promise<T> =>
  inTransaction(call.db, async (session) => {
    const result = await work(session);
    await saveIdempotencyRecords(call.db, [call.idempotencyRecordFor(result)], session);
    return result;
  });
