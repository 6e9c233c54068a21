import { inTransaction, perDb, type Db, type Tx } from '../db.ts';
import type { IdempotencyRecord } from '../documents.ts';
import { isOutage } from '../errors.ts';
import { saveIdempotencyRecords } from '../idempotency.ts';
import type { PendingWrite } from './pending-write.ts';
import { VersionConflict, applyWrites } from './write.ts';

export interface CommitItem {
  write: PendingWrite;
  idempotencyRecord: IdempotencyRecord | null;
  /** Further writes that stand or fall with the change. */
  extraWrites?: (session: Tx) => Promise<void>;
}

interface QueuedItem extends CommitItem {
  resolve: () => void;
  reject: (error: unknown) => void;
}

const GROUP_SIZE = 32;

const queueOf = perDb(() => ({ waiting: [] as QueuedItem[], isCommitting: false }));

/** A change to a request with a longer trail may rewrite who sees all of it, which nobody else should wait for. */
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
    // In an outage those still in the queue fail too, so that nobody waits out two time limits.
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
 * Saves a command in one transaction, or just its answer if it changed nothing. False if its request changed
 * since it was loaded.
 * Commands that arrive during a commit share the next one, and so its wait for the disk. If a group
 * fails, each member is tried alone, so one's refusal never touches another.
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
