import type { KeyObject } from 'node:crypto';
import type { Actor } from '../domain/access/actor.ts';
import type { CredentialRef } from '../domain/access/credential.ts';
import { dayOf, type Day } from '../domain/calendar/days.ts';
import type { Config } from '../platform/config.ts';
import type { Logger } from '../platform/logger.ts';
import { inTransaction, type Db, type Tx } from '../store/database/db.ts';
import { saveIdempotencyRecord, type IdempotencyRecord } from '../store/requests/idempotency.ts';

/** What every use case has at hand. */
export interface AppContext {
  db: Db;
  config: Config;
  log: Logger;
  tokenKey: KeyObject;
  now: () => Date;
}

/** The user behind a call, as they are stored now. */
export interface Caller {
  actor: Actor;
  /** The session or API key that the call came with. A token is neither. */
  credential?: CredentialRef;
  /** Throws if MongoDB has failed over since the call began, because what was read may then be too old. */
  assertSamePrimary: () => void;
}

/** One API call by one user. */
export interface Call extends AppContext, Caller {
  /** The editions that the caller accepts, from `If-Match`. Without it, any edition will do. */
  editions?: number[];
  /**
   * Turns the use case's result into the record to keep for the call's idempotency key. Gives null if the
   * call has no key.
   */
  idempotencyRecordFor: (result: unknown) => IdempotencyRecord | null;
}

export const today = ({ now, config }: AppContext): Day => dayOf(now(), config.TIME_ZONE);

/**
 * Makes the call for one item of a bulk command. The `If-Match` header and the idempotency key belong to the whole
 * command, so an item neither checks the one nor stores an answer under the other.
 */
export const subCall = (call: Call): Call => ({
  ...call,
  editions: undefined,
  idempotencyRecordFor: () => null,
});

/**
 * Does `work` in one transaction, and stores its result there as the answer to the call's idempotency key. The use
 * case must return this result unchanged, or a repeat of the call would get another answer.
 */
export const commit = <T>(call: Call, work: (session: Tx) => Promise<T>, timeLimitMs?: number): Promise<T> =>
  inTransaction(
    call.db,
    async (session) => {
      const result = await work(session);
      call.assertSamePrimary();
      await saveIdempotencyRecord(call.db, call.idempotencyRecordFor(result), session);
      return result;
    },
    timeLimitMs,
  );

/** Does all that `commit` would, and then takes it back. So a dry run cannot disagree with the real command. */
export const rehearse: typeof commit = (call, work, timeLimitMs) =>
  inTransaction(
    call.db,
    async (session) => {
      const result = await work(session);
      await session.abortTransaction();
      return result;
    },
    timeLimitMs,
  );
