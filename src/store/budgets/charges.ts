import type { Budget } from '../../domain/budgets/budget.ts';
import type { Movement, Posting } from '../../domain/budgets/ledger.ts';
import { unique } from '../../domain/lists.ts';
import type { Db, Tx } from '../database/db.ts';
import type { Write } from '../database/write-together.ts';
import { findBudgets, postingWrites } from './budgets.ts';

/**
 * What one command does to its claim's budget. `ancestors` is complete only for a closed budget, which passes any
 * money that it gets back up to them.
 */
export interface BudgetCharge {
  budgetCode: string;
  post: (budget: Budget, ancestors: Budget[]) => Posting;
}

async function budgetsFor(db: Db, charges: BudgetCharge[], session: Tx): Promise<Map<string, Budget>> {
  const load = (codes: string[]): Promise<Budget[]> => findBudgets(db, unique(codes), session);
  const charged = await load(charges.map(({ budgetCode }) => budgetCode));
  // Only a closed budget needs its ancestors. A charge on an open one changes no other budget, so claims on different
  // budgets of one tree do not conflict.
  const above = await load(charged.flatMap(({ isClosed, ancestorCodes }) => (isClosed ? ancestorCodes : [])));
  return new Map([...charged, ...above].map((budget) => [budget.budgetCode, budget]));
}

/** Applies the charges one after another, and gives the writes that save them. It throws if a budget refuses one. */
export async function chargeWrites(db: Db, charges: BudgetCharge[], session: Tx): Promise<Write[]> {
  const known = await budgetsFor(db, charges, session);
  const changed = new Map<string, Budget>();
  const movements: Movement[] = [];
  for (const charge of charges) {
    const budget = known.get(charge.budgetCode);
    if (!budget) throw new Error(`Budget ${charge.budgetCode} is missing`);
    const posting = charge.post(
      budget,
      budget.ancestorCodes.flatMap((code) => known.get(code) ?? []),
    );
    for (const each of posting.budgets) {
      known.set(each.budgetCode, each);
      changed.set(each.budgetCode, each);
    }
    movements.push(...posting.movements);
  }
  return postingWrites(db, { budgets: [...changed.values()], movements });
}
