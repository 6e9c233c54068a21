import type { Budget } from '../../domain/budgets/budget.ts';
import { Posting } from '../../domain/budgets/ledger.ts';
import { unique } from '../../domain/text.ts';
import type { Db, Tx } from '../db.ts';
import { findBudgets, savePosting } from './budgets.ts';

/** What one command does to its claim's budget. A closed budget is given with its `ancestors`. */
export interface BudgetCharge {
  budgetCode: string;
  post: (budget: Budget, ancestors: Budget[]) => Posting;
}

/** Applies the charges one after another, and reads and writes each budget once. This is part of the commit path. */
export async function saveCharges(db: Db, charges: BudgetCharge[], session: Tx): Promise<void> {
  const known = new Map<string, Budget>();
  async function load(codes: string[]): Promise<void> {
    if (codes.length > 0)
      for (const budget of await findBudgets(db, unique(codes), session))
        known.set(budget.budgetCode, budget);
  }
  await load(charges.map(({ budgetCode }) => budgetCode));
  // A claim on an open budget touches no other, so claims under one root do not wait for each other.
  await load([...known.values()].flatMap(({ isClosed, ancestorCodes }) => (isClosed ? ancestorCodes : [])));
  const changed = new Set<string>();
  const movements = charges.flatMap(({ budgetCode, post }) => {
    const budget = known.get(budgetCode);
    if (!budget) throw new Error(`Budget ${budgetCode} is missing`);
    const posting = post(
      budget,
      budget.ancestorCodes.flatMap((code) => known.get(code) ?? []),
    );
    for (const each of posting.budgets) {
      known.set(each.budgetCode, each);
      changed.add(each.budgetCode);
    }
    return posting.movements;
  });
  await savePosting(
    db,
    { budgets: [...changed].flatMap((code) => known.get(code) ?? []), movements },
    session,
  );
}
