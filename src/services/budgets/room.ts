import type { Budget } from '../../domain/budgets/budget.ts';
import { LIMITS } from '../../domain/limits.ts';
import { conflict, refuse } from '../../domain/refusal.ts';
import { countDescendants } from '../../store/budgets/budgets.ts';
import type { Db, Tx } from '../../store/database/db.ts';

/** Call this before the new budgets are saved. */
export async function assertTreeHasRoom(
  db: Db,
  { budgetCode, ancestorCodes }: Budget,
  added: number,
  session: Tx,
): Promise<void> {
  if (
    added > 0 &&
    (await countDescendants(db, ancestorCodes[0] ?? budgetCode, session)) + added > LIMITS.budgetsInTree
  )
    refuse(conflict('LIMIT_REACHED', `A root has at most ${LIMITS.budgetsInTree} budgets below it.`));
}
