// Commands that arrive during a commit share the next transaction, and so one wait for the disk.
import { RefusalError } from '../../domain/refusal.ts';
import { saveCharges, type BudgetCharge } from '../budgets/charges.ts';
import { inTransaction, perDb, type Db, type Tx } from '../db.ts';
import { isOutage } from '../errors.ts';
import { saveIdempotencyRecords, type IdempotencyRecord } from '../idempotency.ts';
import { inImpatientTransaction } from '../impatient.ts';
import { withTimeout } from '../time-limits.ts';
import type { PendingWrite } from './pending-write.ts';
import { applyWrites, VersionConflict } from './write.ts';

export interface CommitItem {
  write: PendingWrite;
  idempotencyRecord: IdempotencyRecord | null;
  charge?: BudgetCharge;
  /** Makes further writes in the same transaction. */
  extraWrites?: (session: Tx) => Promise<void>;
}

interface QueuedItem extends CommitItem {
  /** Its time limit counts from when it joined the queue. */
  endsAt: number;
  resolve: () => void;
  reject: (error: unknown) => void;
}

const GROUP_SIZE = 32;
/** The queue waits this long for a group, and then for each command of a failed group. After that it goes on beside them. */
const WAIT_MS = { group: 250, single: 25 };
/** A group that has not come to its commit by then is given up, so that a locked document fails only those who need it. */
const PATIENCE_MS = 1_000;
/** A command may have to update the viewers of every trail entry. With a longer trail than this it is committed alone. */
const LONG_TRAIL = 200;

const queueOf = perDb(() => ({ waiting: [] as QueuedItem[], isCommitting: false }));

async function saveAll(db: Db, items: CommitItem[], session: Tx): Promise<void> {
  const writes = items.map(({ write }) => write);
  // Budgets are what processes compete for, so they come first, and a conflict wastes little work.
  await saveCharges(
    db,
    items.flatMap(({ charge }) => charge ?? []),
    session,
  ).catch(async (error: unknown) => {
    // A budget's refusal stands only if the request is still as it was loaded.
    if (error instanceof RefusalError) await applyWrites(db, writes, session);
    throw error;
  });
  await applyWrites(db, writes, session);
  for (const { extraWrites } of items) await extraWrites?.(session);
  await saveIdempotencyRecords(
    db,
    items.map(({ idempotencyRecord }) => idempotencyRecord),
    session,
  );
}

/** Waits for `work`, which must not reject, but no longer than `ms`. */
function waitAtMost(ms: number, work: Promise<void>): Promise<void> {
  return withTimeout(ms, work).catch(() => undefined);
}

async function commitGroup(db: Db, group: QueuedItem[]): Promise<void> {
  const timeLeftMs = Math.min(...group.map(({ endsAt }) => endsAt)) - Date.now();
  const save = (session: Tx): Promise<void> => saveAll(db, group, session);
  try {
    await (group.length === 1
      ? inTransaction(db, save, timeLeftMs)
      : inImpatientTransaction(db, save, PATIENCE_MS, timeLeftMs));
    for (const { resolve } of group) resolve();
  } catch (error) {
    // After an outage the group may have been committed, so its commands must not run again here.
    if (group.length === 1 || isOutage(error)) for (const { reject } of group) reject(error);
    else for (const item of group) await waitAtMost(WAIT_MS.single, commitGroup(db, [item]));
  }
}

async function drain(db: Db): Promise<void> {
  const queue = queueOf(db);
  if (queue.isCommitting) return;
  queue.isCommitting = true;
  while (queue.waiting.length > 0)
    await waitAtMost(WAIT_MS.group, commitGroup(db, queue.waiting.splice(0, GROUP_SIZE)));
  queue.isCommitting = false;
}

const joinQueue = (db: Db, item: CommitItem): Promise<void> =>
  new Promise((resolve, reject) => {
    queueOf(db).waiting.push({ ...item, endsAt: Date.now() + db.timeLimitMs, resolve, reject });
    void drain(db);
  });

/** Saves a command in one transaction, or only its answer if it changed nothing. Gives false if its request has changed since it was loaded. */
export async function commitWrite(db: Db, item: CommitItem): Promise<boolean> {
  const { write, idempotencyRecord } = item;
  try {
    if (write.activities.length === 0) await saveIdempotencyRecords(db, [idempotencyRecord]);
    else if (write.after.version > LONG_TRAIL)
      await inTransaction(db, (session) => saveAll(db, [item], session));
    else await joinQueue(db, item);
    return true;
  } catch (error) {
    if (error instanceof VersionConflict) return false;
    throw error;
  }
}
