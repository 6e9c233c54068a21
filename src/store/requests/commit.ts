// Commands that arrive during a commit share the next transaction, and so one wait for the disk.
import { groupBy } from '../../domain/text.ts';
import { inTransaction, perDb, type Db, type Tx } from '../db.ts';
import { isOutage, isWriteConflict } from '../errors.ts';
import { saveIdempotencyRecord } from '../idempotency.ts';
import { inImpatientTransaction } from '../impatient.ts';
import { withTimeout } from '../time-limits.ts';
import { saveCommands, type CommitItem } from './save-commands.ts';
import { VersionConflict } from './write.ts';

interface QueuedItem extends CommitItem {
  /** Its time limit counts from here. */
  joinedAt: number;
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

/** Waits for `work`, which must not reject, but no longer than `ms`. */
function waitAtMost(ms: number, work: Promise<void>): Promise<void> {
  return withTimeout(ms, work).catch(() => undefined);
}

/**
 * A conflict most likely means that another process holds a budget. So the commands that charge one move to the
 * next group, and the rest need not wait. Gives those that stay. A command that has waited long always stays, so a
 * budget that is locked for good cannot fail one group after another.
 */
function putOffCharges(db: Db, group: QueuedItem[]): QueuedItem[] {
  const charging = group.filter(({ charge }) => charge);
  const isEarly = charging.every(({ joinedAt }) => Date.now() - joinedAt < WAIT_MS.group);
  if (!isEarly || charging.length === group.length) return group;
  queueOf(db).waiting.unshift(...charging);
  void drain(db);
  return group.filter(({ charge }) => !charge);
}

async function commitGroup(db: Db, group: QueuedItem[]): Promise<void> {
  const timeLeftMs = Math.min(...group.map(({ joinedAt }) => joinedAt)) + db.timeLimitMs - Date.now();
  let saving = group;
  async function save(session: Tx): ReturnType<typeof saveCommands> {
    try {
      return await saveCommands(db, saving, session);
    } catch (error) {
      if (isWriteConflict(error)) saving = putOffCharges(db, saving);
      throw error;
    }
  }
  try {
    const leftOut = await (group.length === 1
      ? inTransaction(db, save, timeLeftMs)
      : inImpatientTransaction(db, save, PATIENCE_MS, timeLeftMs));
    for (const item of saving)
      if (leftOut.has(item)) item.reject(leftOut.get(item));
      else item.resolve();
  } catch (error) {
    // After an outage the group may have been committed, so its commands must not run again here.
    if (group.length === 1 || isOutage(error)) for (const { reject } of saving) reject(error);
    else await commitApart(db, saving);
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
    void start({ ...item, joinedAt: Date.now(), resolve, reject });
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
