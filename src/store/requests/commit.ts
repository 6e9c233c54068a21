import { inTransaction, perDb, type Db, type Tx } from '../db.ts';
import { isOutage } from '../errors.ts';
import { saveIdempotencyRecords, type IdempotencyRecord } from '../idempotency.ts';
import type { PendingWrite } from './pending-write.ts';
import { applyWrites, VersionConflict } from './write.ts';

export interface CommitItem {
  write: PendingWrite;
  idempotencyRecord: IdempotencyRecord | null;
  /** Makes further writes in the same transaction. */
  extraWrites?: (session: Tx) => Promise<void>;
}

interface QueuedItem extends CommitItem {
  resolve: () => void;
  reject: (error: unknown) => void;
}

const GROUP_SIZE = 32;

const queueOf = perDb(() => ({ waiting: [] as QueuedItem[], isCommitting: false }));

/**
 * A command may have to update the viewers of every trail entry. With a longer trail than this it is
 * committed alone, so that it delays no other.
 */
const LONG_TRAIL = 200;

const saveAll = (db: Db, items: CommitItem[]): Promise<void> =>
  inTransaction(db, async (session) => {
    await applyWrites(
      db,
      items.map(({ write }) => write),
      session,
    );
    for (const { extraWrites } of items) await extraWrites?.(session);
    await saveIdempotencyRecords(
      db,
      items.map(({ idempotencyRecord }) => idempotencyRecord),
      session,
    );
  });

async function commitGroup(db: Db, group: QueuedItem[]): Promise<void> {
  try {
    await saveAll(db, group);
    for (const { resolve } of group) resolve();
  } catch (error) {
    // In an outage the commands still in the queue fail too, so that nobody waits through two time limits.
    if (isOutage(error)) for (const { reject } of [...group, ...queueOf(db).waiting.splice(0)]) reject(error);
    else if (group.length === 1) group[0]?.reject(error);
    else for (const item of group) await commitGroup(db, [item]);
  }
}

async function drain(db: Db): Promise<void> {
  const queue = queueOf(db);
  if (queue.isCommitting) return;
  queue.isCommitting = true;
  while (queue.waiting.length > 0) await commitGroup(db, queue.waiting.splice(0, GROUP_SIZE));
  queue.isCommitting = false;
}

const joinQueue = (db: Db, item: CommitItem): Promise<void> =>
  new Promise((resolve, reject) => {
    queueOf(db).waiting.push({ ...item, resolve, reject });
    void drain(db);
  });

/**
 * Saves a command in one transaction, or only its answer if it changed nothing. Gives false if its request
 * has changed since it was loaded. Commands that arrive during a commit share the next transaction, and so
 * one wait for the disk. If a shared transaction fails, each of its commands is tried alone.
 */
export async function commitWrite(db: Db, item: CommitItem): Promise<boolean> {
  const { write, idempotencyRecord } = item;
  try {
    if (write.activities.length === 0) await saveIdempotencyRecords(db, [idempotencyRecord]);
    else await (write.after.version > LONG_TRAIL ? saveAll(db, [item]) : joinQueue(db, item));
    return true;
  } catch (error) {
    if (error instanceof VersionConflict) return false;
    throw error;
  }
}
