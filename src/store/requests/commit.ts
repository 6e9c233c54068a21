import { inTransaction, perDb, type Db, type Tx } from '../db.ts';
import type { Receipt } from '../documents.ts';
import { isOutage } from '../errors.ts';
import { saveReceipts } from '../receipts.ts';
import type { Change } from './change.ts';
import { Outdated, writeChanges } from './write.ts';

export interface Save {
  change: Change;
  receipt: Receipt | null;
  /** Further writes that stand or fall with the change. */
  also?: (session: Tx) => Promise<void>;
}

interface Waiting extends Save {
  resolve: () => void;
  reject: (error: unknown) => void;
}

const GROUP_SIZE = 32;

const queueOf = perDb(() => ({ waiting: [] as Waiting[], isCommitting: false }));

/** A change to a request with a longer trail may rewrite who sees all of it, which nobody else should wait for. */
const LONG_TRAIL = 200;

const saveAll = (db: Db, saves: Save[]): Promise<void> =>
  inTransaction(db, async (session) => {
    await writeChanges(
      db,
      saves.map(({ change }) => change),
      session,
    );
    for (const { also } of saves) await also?.(session);
    await saveReceipts(
      db,
      saves.map(({ receipt }) => receipt),
      session,
    );
  });

async function commitGroup(db: Db, group: Waiting[]): Promise<void> {
  try {
    await saveAll(db, group);
    for (const { resolve } of group) resolve();
  } catch (error) {
    // In an outage those still in the queue fail too, so that nobody waits out two time limits.
    if (isOutage(error)) for (const { reject } of [...group, ...queueOf(db).waiting.splice(0)]) reject(error);
    else if (group.length === 1) group[0]?.reject(error);
    else for (const save of group) await commitGroup(db, [save]);
  }
}

async function drain(db: Db): Promise<void> {
  const queue = queueOf(db);
  if (queue.isCommitting) return;
  queue.isCommitting = true;
  while (queue.waiting.length > 0) await commitGroup(db, queue.waiting.splice(0, GROUP_SIZE));
  queue.isCommitting = false;
}

const joinQueue = (db: Db, save: Save): Promise<void> =>
  new Promise((resolve, reject) => {
    queueOf(db).waiting.push({ ...save, resolve, reject });
    void drain(db);
  });

/**
 * Saves a command in one transaction, or just its answer if it changed nothing. False if its request changed
 * since it was loaded.
 * Commands that arrive during a commit share the next one, and so its wait for the disk. If a group
 * fails, each member is tried alone, so one's refusal never touches another.
 */
export async function commitChange(db: Db, save: Save): Promise<boolean> {
  const { change, receipt } = save;
  try {
    if (change.activities.length === 0) await saveReceipts(db, [receipt]);
    else await (change.after.version > LONG_TRAIL ? saveAll(db, [save]) : joinQueue(db, save));
    return true;
  } catch (error) {
    if (error instanceof Outdated) return false;
    throw error;
  }
}
