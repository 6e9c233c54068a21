import { postUsageChange, type UsageChange } from '../../domain/budgets/usage.ts';
import { findBudget, savePosting } from '../../store/budgets/budgets.ts';
import type { Db, Tx } from '../../store/db.ts';

/** Runs in the command's own transaction, so the budget changes together with the claim or not at all. */
export async function applyUsageChange(db: Db, change: UsageChange, session: Tx): Promise<void> {
  const budget = await findBudget(db, change.budgetCode, session);
  if (!budget) throw new Error(`Budget ${change.budgetCode} is missing`);
  await savePosting(db, postUsageChange(budget, change), session);
}
