import { inTransaction, type Db, type Tx } from './db.ts';

/** The transaction was given up before its commit, so it is certain that it changed nothing. */
export class GivenUp extends Error {}

/**
 * Like `inTransaction`, but gives up if `work` has not ended within `patienceMs`, and frees what it has locked.
 * A commit that has begun is waited for as usual, because its outcome is not known.
 */
export function inImpatientTransaction<T>(
  db: Db,
  work: (session: Tx) => Promise<T>,
  patienceMs: number,
  timeLimitMs: number,
): Promise<T> {
  return new Promise((resolve, reject) => {
    let isOverdue = false;
    /** The session of the attempt that is under way, until that goes on to its commit. */
    let working: Tx | null = null;
    let killing: Promise<unknown> | null = null;
    const timer = setTimeout(() => {
      isOverdue = true;
      if (!working) return;
      // An abort would queue behind the write that hangs. Killing the session ends that write too.
      killing = db.client
        .db('admin')
        .command({ killSessions: [working.id] })
        .catch(() => undefined);
      reject(new GivenUp());
    }, patienceMs);
    const assertPatient = (): void => {
      if (isOverdue) throw new GivenUp();
    };
    const attempt = async (session: Tx): Promise<T> => {
      assertPatient();
      working = session;
      // The session must not go back to the pool, and to another caller, before it has been killed.
      const result = await work(session).finally(() => {
        working = null;
        return killing;
      });
      assertPatient();
      return result;
    };
    inTransaction(db, attempt, timeLimitMs)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
