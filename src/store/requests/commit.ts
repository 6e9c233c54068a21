// Commands that arrive during a commit share the next transaction, and so one wait for the disk.
import { groupBy, unique } from '../../domain/lists.ts';
import { abortAbandoned } from '../database/abandoned.ts';
import { inTransaction, perDb, type Db, type Tx } from '../database/db.ts';
import { isOutage, isWriteConflict } from '../database/errors.ts';
import { GivenUp, inImpatientTransaction } from '../database/impatient.ts';
import { TimedOut, withTimeout } from '../database/time-limits.ts';
import { isDelayed, MANY_CONFLICTS, takeGroup, type CommitQueue, type QueuedItem } from './commit-queue.ts';
import { saveIdempotencyRecord } from './idempotency.ts';
import { saveCommands, type CommitItem } from './save-commands.ts';
import { VersionConflict } from './write.ts';

/** The queue waits this long for a group, and then for each command of a failed group. After that it goes on beside them. */
const WAIT_MS = { group: 250, single: 25 };
/** A group that has not come to its commit by then is given up, so that a locked document fails only those who need it. */
const PATIENCE_MS = 1_000;
/** A command may have to update the viewers of every trail entry. With a longer trail than this it is committed alone. */
const LONG_TRAIL = 200;

const queueOf = perDb((): CommitQueue => ({ waiting: [], heldBudgets: new Set(), isDraining: false }));

/** Waits for `work`, which must not reject, but no longer than `ms`. */
function waitAtMost(ms: number, work: Promise<void>): Promise<void> {
  return withTimeout(ms, work).catch(() => undefined);
}

function putBack(db: Db, items: QueuedItem[], conflicts = 1): void {
  for (const item of items) item.conflicts += conflicts;
  queueOf(db).waiting.unshift(...items);
}

/** A group on its way through one or more attempts. */
interface Progress {
  /** The commands that are still in the group. */
  items: QueuedItem[];
  /** Is set for a group on a contested budget, which it then writes first, in a command of its own. */
  onBudgetWritten?: () => void;
  hasHadBudget: boolean;
  isOver: boolean;
}

async function attempt(db: Db, progress: Progress, session: Tx): ReturnType<typeof saveCommands> {
  try {
    return await saveCommands(db, progress.items, session, progress.onBudgetWritten);
  } catch (error) {
    // The likely cause of a conflict is a budget that another process holds. The other commands need not wait for it.
    const uncharged = progress.items.filter(({ charge }) => !charge);
    if (isWriteConflict(error) && uncharged.length > 0 && !progress.isOver) {
      putBack(
        db,
        progress.items.filter(({ charge }) => charge),
      );
      progress.items = uncharged;
    }
    throw error;
  }
}

async function commitGroup(db: Db, group: QueuedItem[]): Promise<void> {
  const now = Date.now();
  const timeLeftMs = Math.min(...group.map(({ endsAt }) => endsAt)) - now;
  const progress: Progress = { items: group, hasHadBudget: false, isOver: false };
  if (group.some((item) => isDelayed(item, now)))
    progress.onBudgetWritten = () => void (progress.hasHadBudget = true);
  const save = (session: Tx): ReturnType<typeof attempt> => attempt(db, progress, session);
  try {
    const leftOut = await (group.length === 1
      ? inTransaction(db, save, timeLeftMs)
      : inImpatientTransaction(db, save, PATIENCE_MS, timeLeftMs));
    for (const item of progress.items)
      if (leftOut.has(item)) item.reject(leftOut.get(item));
      else item.resolve();
  } catch (error) {
    progress.isOver = true;
    const { items, hasHadBudget } = progress;
    // After an outage the group may have been committed, so its commands must not run again here.
    if (group.length === 1 || isOutage(error)) for (const { reject } of items) reject(error);
    else if (error instanceof GivenUp && !hasHadBudget && items.every(({ charge }) => charge)) {
      // Commands that all wait for a budget gain nothing by parting. Its holder may be a process that was killed.
      void abortAbandoned(db.client);
      putBack(db, items, MANY_CONFLICTS);
    } else await commitApart(db, items);
  }
}

/** Commits each command alone. Those on one budget take turns. */
async function commitApart(db: Db, group: QueuedItem[]): Promise<void> {
  async function inTurn(items: QueuedItem[]): Promise<void> {
    for (const item of items) await waitAtMost(WAIT_MS.group, commitGroup(db, [item]));
  }
  const turns: Promise<void>[] = [];
  for (const items of groupBy(group, (item) => item.charge?.budgetCode ?? item).values()) {
    const turn = inTurn(items);
    turns.push(turn);
    await waitAtMost(WAIT_MS.single, turn);
  }
  await Promise.all(turns);
}

/** A command alone may wait for a locked request until its time is up, so it gives its budget up before that. */
async function commitHoldingBudgets(db: Db, group: QueuedItem[]): Promise<void> {
  const { heldBudgets } = queueOf(db);
  const codes = unique(group.flatMap(({ charge }) => charge?.budgetCode ?? []));
  for (const code of codes) heldBudgets.add(code);
  const committing = commitGroup(db, group);
  await (group.length === 1 ? waitAtMost(PATIENCE_MS, committing) : committing);
  for (const code of codes) heldBudgets.delete(code);
  void drain(db);
}

function nextGroup(db: Db): QueuedItem[] {
  const queue = queueOf(db);
  const now = Date.now();
  const byLateness = groupBy(queue.waiting, ({ endsAt }) => endsAt <= now);
  for (const { reject } of byLateness.get(true) ?? []) reject(new TimedOut('The command waited too long'));
  queue.waiting = byLateness.get(false) ?? [];
  return takeGroup(queue, now);
}

async function drain(db: Db): Promise<void> {
  const queue = queueOf(db);
  if (queue.isDraining) return;
  queue.isDraining = true;
  for (let group = nextGroup(db); group.length > 0; group = nextGroup(db))
    await waitAtMost(WAIT_MS.group, commitHoldingBudgets(db, group));
  queue.isDraining = false;
}

const queued = (db: Db, item: CommitItem, start: (item: QueuedItem) => Promise<void>): Promise<void> =>
  new Promise((resolve, reject) => {
    void start({ ...item, endsAt: Date.now() + db.timeLimitMs, conflicts: 0, resolve, reject });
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
    if (write.entries.length === 0) await saveIdempotencyRecord(db, idempotencyRecord);
    else if (write.after.version > LONG_TRAIL) await commitAlone(db, item);
    else await joinQueue(db, item);
    return true;
  } catch (error) {
    if (error instanceof VersionConflict) return false;
    throw error;
  }
}
