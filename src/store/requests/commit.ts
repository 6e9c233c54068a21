// A process commits one transaction at a time. The commands that arrive meanwhile share the next one, and so share
// its round trips and its wait for the disk. A transaction that meets a lock is tried again a few times. If that does not
// help, or if it fails in another way before its commit, each half of it gets a turn of its own. That goes on until the
// command at fault is alone, so it fails no other.
import { chunksOf } from '../../domain/lists.ts';
import { takingTurns } from '../../platform/turns.ts';
import { inTransaction, pauseAfterConflict, perDb, type Db, type Tx } from '../database/db.ts';
import { isOutage, isWriteConflict } from '../database/errors.ts';
import { TimedOut } from '../database/time-limits.ts';
import { saveIdempotencyRecord } from './idempotency.ts';
import { saveCommands, VersionConflict, type Command } from './write.ts';

interface WaitingCommand extends Command {
  /** The end of its time limit. */
  endsAt: number;
  resolve: () => void;
  reject: (error: unknown) => void;
}

/** After this time the next transaction starts anyway, so that one that hangs does not block those behind it. */
const LONGEST_TURN_MS = 1_000;

/** Keeps a transaction well within its time limit when a job hands in hundreds of commands at once. */
const MOST_SHARING = 32;

/** Most conflicts are with another process's commit on the same budget, which is over within a few tries. */
const CONFLICTS_BEFORE_HALVING = 4;

const queueOf = perDb(() => ({
  /** The commands that will share the last turn in the line. Others may join them until that turn begins. */
  gathering: [] as WaitingCommand[],
  inTurn: takingTurns({ longestMs: LONGEST_TURN_MS }),
}));

/**
 * Wraps an error that ended a transaction before its commit, so that nothing was saved. Unwrapped, a conflict would
 * make the driver repeat the transaction again and again while all other commands wait.
 */
class NotSaved extends Error {}

async function commitTogether(db: Db, given: WaitingCommand[], conflicts = 0): Promise<void> {
  const now = Date.now();
  for (const { endsAt, reject } of given)
    if (endsAt <= now) reject(new TimedOut('The command waited too long'));
  const commands = given.filter(({ endsAt }) => endsAt > now);
  if (commands.length === 0) return;

  const save = (session: Tx): Promise<void> =>
    saveCommands(db, commands, session).catch((cause: unknown) => {
      throw isWriteConflict(cause) || !isOutage(cause) ? new NotSaved('', { cause }) : cause;
    });
  const tryLater = (part: WaitingCommand[], conflictsSoFar: number): void =>
    void queueOf(db).inTurn('commit', () => commitTogether(db, part, conflictsSoFar));
  try {
    await inTransaction(db, save, Math.max(...commands.map(({ endsAt }) => endsAt)) - now);
    for (const { resolve } of commands) resolve();
  } catch (error) {
    // After an outage the transaction may have been committed, so nothing of it is tried again here.
    if (!(error instanceof NotSaved)) for (const { reject } of commands) reject(error);
    else if (isWriteConflict(error.cause) && (commands.length === 1 || conflicts < CONFLICTS_BEFORE_HALVING))
      void pauseAfterConflict(db, conflicts).then(() => tryLater(commands, conflicts + 1));
    else if (commands.length > 1)
      for (const half of chunksOf(commands, Math.ceil(commands.length / 2))) tryLater(half, conflicts);
    else commands[0]?.reject(error.cause);
  }
}

function commitInTurn(db: Db, command: Command): Promise<void> {
  const queue = queueOf(db);
  return new Promise((resolve, reject) => {
    if (queue.gathering.length === MOST_SHARING) queue.gathering = [];
    const commands = queue.gathering;
    commands.push({ ...command, endsAt: Date.now() + db.timeLimitMs, resolve, reject });
    if (commands.length > 1) return;
    void queue.inTurn('commit', () => {
      if (queue.gathering === commands) queue.gathering = [];
      return commitTogether(db, commands);
    });
  });
}

/**
 * Saves a command, or only its answer if it changed nothing. Gives false if its request has changed since it was
 * loaded.
 */
export async function commitCommand(db: Db, command: Command): Promise<boolean> {
  try {
    if (command.write.entries.length === 0) await saveIdempotencyRecord(db, command.idempotencyRecord);
    else await commitInTurn(db, command);
    return true;
  } catch (error) {
    if (error instanceof VersionConflict) return false;
    throw error;
  }
}
