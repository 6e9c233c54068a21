import { postCharges, type BudgetCharge } from '../budgets/charges.ts';
import type { Db, Tx } from '../database/db.ts';
import { writeTogether } from '../database/write-together.ts';
import { idempotencyInserts, type IdempotencyRecord } from './idempotency.ts';
import type { PendingWrite } from './pending-write.ts';
import { applyWrites, unchangedSinceLoad, VersionConflict } from './write.ts';

export interface CommitItem {
  write: PendingWrite;
  idempotencyRecord: IdempotencyRecord | null;
  charge?: BudgetCharge;
  /** Makes further writes in the same transaction. */
  extraWrites?: (session: Tx) => Promise<void>;
}

const writesOf = (items: CommitItem[]): PendingWrite[] => items.map(({ write }) => write);

/**
 * Saves the commands, except those that their budget refuses. Gives the error of each of those. With
 * `onBudgetsWritten`, the budgets are written in a command of their own.
 */
export async function saveCommands(
  db: Db,
  items: CommitItem[],
  session: Tx,
  onBudgetsWritten?: () => void,
): Promise<Map<CommitItem, Error>> {
  const charges = items.flatMap(({ charge }) => charge ?? []);
  const { writes: budgetWrites, refusals } = await postCharges(db, charges, session);
  if (onBudgetsWritten) {
    if (!(await writeTogether(db, budgetWrites.splice(0), session))) throw new VersionConflict();
    onBudgetsWritten();
  }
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
