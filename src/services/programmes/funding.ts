import type { Budget } from '../../domain/budgets/budget.ts';
import type { User } from '../../domain/people/user.ts';
import { programmeBudgetOf, type Programme } from '../../domain/programmes/programme.ts';
import { findAllocations } from '../../store/budgets/budgets.ts';
import type { Db } from '../../store/database/db.ts';
import { programmeOnBudget } from '../../store/programmes/programmes.ts';
import { namedLineage } from '../budgets/budgets.ts';
import type { Call } from '../context.ts';

/**
 * Gives the budgets from the root down to the one that a dealer's claim under the programme uses. That is the
 * dealer's allocation if it has one, and otherwise the programme's own budget.
 */
export async function lineageFor(call: Call, { budgetCode }: Programme, dealer: User): Promise<Budget[]> {
  const [lineage, allocation] = await Promise.all([
    namedLineage(call, budgetCode, 'programmeCode'),
    findAllocations(call.db, [dealer.userId], budgetCode),
  ]);
  return [...lineage, ...allocation];
}

/** Gives the code of a programme whose money a claim on the last of these budgets would draw on. */
export async function programmeFundedBy(db: Db, lineage: Budget[]): Promise<string | null> {
  const budgetCode = programmeBudgetOf(lineage);
  return budgetCode && ((await programmeOnBudget(db, budgetCode))?.programmeCode ?? null);
}
