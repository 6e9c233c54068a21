// Commands that arrive during a commit share the next transaction, and so one wait for the disk.
import { groupBy } from '../../domain/text.ts';
import { postCharges, type BudgetCharge } from '../budgets/charges.ts';
import { inTransaction, perDb, type Db, type Tx } from '../db.ts';
import { isOutage } from '../errors.ts';
import { idempotencyInserts, saveIdempotencyRecord, type IdempotencyRecord } from '../idempotency.ts';
import { inImpatientTransaction } from '../impatient.ts';
import { withTimeout } from '../time-limits.ts';
import type { PendingWrite } from './pending-write.ts';
import { applyWrites, unchangedSinceLoad, VersionConflict } from './write.ts';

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

const writesOf = (items: CommitItem[]): PendingWrite[] => items.map(({ write }) => write);

const queueOf = perDb(() => ({ waiting: [] as QueuedItem[], isCommitting: false }));

/** Saves the commands, except those that their budget refuses. Gives the error of each of those. */
async function saveAll(db: Db, items: CommitItem[], session: Tx): Promise<Map<CommitItem, Error>> {
  const charges = items.flatMap(({ charge }) => charge ?? []);
  const { writes: budgetWrites, refusals } = await postCharges(db, charges, session);
  const leftOut = new Map<CommitItem, Error>();
  for (const item of items) {
    const refusal = item.charge && refusals.get(item.charge);
    if (refusal) leftOut.set(item, refusal);
  }
  if (leftOut.size > 0) {
    // A budget's refusal stands only if the request is still as it was loaded.
    const isUnchanged = await unchangedSinceLoad(db, writesOf([...leftOut.keys()]), session);
    for (const item of leftOut.keys()) if (!isUnchanged(item.write)) leftOut.set(item, new VersionConflict());
  }
  const saved = items.filter((item) => !leftOut.has(item));
  const records = saved.map(({ idempotencyRecord }) => idempotencyRecord);
  // Budgets are what processes compete for, so they come first, and a conflict wastes little work.
  await applyWrites(db, writesOf(saved), session, {
    first: budgetWrites,
    last: idempotencyInserts(db, records),
  });
  for (const { extraWrites } of saved) await extraWrites?.(session);
  return leftOut;
}

/** Waits for `work`, which must not reject, but no longer than `ms`. */
function waitAtMost(ms: number, work: Promise<void>): Promise<void> {
  return withTimeout(ms, work).catch(() => undefined);
}

async function commitGroup(db: Db, group: QueuedItem[]): Promise<void> {
  const timeLeftMs = Math.min(...group.map(({ endsAt }) => endsAt)) - Date.now();
  const save = (session: Tx): ReturnType<typeof saveAll> => saveAll(db, group, session);
  try {
    const leftOut = await (group.length === 1
      ? inTransaction(db, save, timeLeftMs)
      : inImpatientTransaction(db, save, PATIENCE_MS, timeLeftMs));
    for (const item of group)
      if (leftOut.has(item)) item.reject(leftOut.get(item));
      else item.resolve();
  } catch (error) {
    // After an outage the group may have been committed, so its commands must not run again here.
    if (group.length === 1 || isOutage(error)) for (const { reject } of group) reject(error);
    else await commitApart(db, group);
  }
}

/** Commits each command alone. Those on one budget take turns, or they would keep undoing each other's attempts. */
async function commitApart(db: Db, group: QueuedItem[]): Promise<void> {
  async function inTurn(items: QueuedItem[]): Promise<void> {
    for (const item of items) await waitAtMost(WAIT_MS.group, commitGroup(db, [item]));
  }
  for (const items of groupBy(group, (item) => item.charge?.budgetCode ?? item).values())
    await waitAtMost(WAIT_MS.single, inTurn(items));
}

async function drain(db: Db): Promise<void> {
  const queue = queueOf(db);
  if (queue.isCommitting) return;
  queue.isCommitting = true;
  while (queue.waiting.length > 0)
    await waitAtMost(WAIT_MS.group, commitGroup(db, queue.waiting.splice(0, GROUP_SIZE)));
  queue.isCommitting = false;
}

const queued = (db: Db, item: CommitItem, start: (item: QueuedItem) => Promise<void>): Promise<void> =>
  new Promise((resolve, reject) => {
    void start({ ...item, endsAt: Date.now() + db.timeLimitMs, resolve, reject });
  });

const commitAlone = (db: Db, item: CommitItem): Promise<void> =>
  queued(db, item, (alone) => commitGroup(db, [alone]));

const joinQueue = (db: Db, item: CommitItem): Promise<void> =>
  queued(db, item, (waiting) => {
    queueOf(db).waiting.push(waiting);
    return drain(db);
  });

/** Saves a command in one transaction, or only its answer if it changed nothing. Gives false if its request has changed since it was loaded. */
export async function commitWrite(db: Db, item: CommitItem): Promise<boolean> {
  const { write, idempotencyRecord } = item;
  try {
    if (write.activities.length === 0) await saveIdempotencyRecord(db, idempotencyRecord);
    else if (write.after.version > LONG_TRAIL) await commitAlone(db, item);
    else await joinQueue(db, item);
    return true;
  } catch (error) {
    if (error instanceof VersionConflict) return false;
    throw error;
  }
}
