import type { Budget } from '../../domain/budgets/budget.ts';
import type { Movement, Posting } from '../../domain/budgets/ledger.ts';
import { unique } from '../../domain/lists.ts';
import { RefusalError } from '../../domain/refusal.ts';
import type { Db, Tx } from '../database/db.ts';
import type { Write } from '../database/write-together.ts';
import { findBudgets, postingWrites } from './budgets.ts';

/** What one command does to its claim's budget. A closed budget is given with its `ancestors`. */
export interface BudgetCharge {
  budgetCode: string;
  post: (budget: Budget, ancestors: Budget[]) => Posting;
}

async function budgetsFor(db: Db, charges: BudgetCharge[], session: Tx): Promise<Map<string, Budget>> {
  const load = async (codes: string[]): Promise<Budget[]> =>
    codes.length > 0 ? findBudgets(db, unique(codes), session) : [];
  const charged = await load(charges.map(({ budgetCode }) => budgetCode));
  // A claim on an open budget touches no other, so claims under one root do not wait for each other.
  const above = await load(charged.flatMap(({ isClosed, ancestorCodes }) => (isClosed ? ancestorCodes : [])));
  return new Map([...charged, ...above].map((budget) => [budget.budgetCode, budget]));
}

/**
 * Applies the charges one after another, and gives the writes that save them, with each budget once. A charge
 * that its budget refuses is left out, and the others go on.
 */
export async function postCharges(
  db: Db,
  charges: BudgetCharge[],
  session: Tx,
): Promise<{ writes: Write[]; refusals: Map<BudgetCharge, RefusalError> }> {
  const known = await budgetsFor(db, charges, session);
  const changed = new Map<string, Budget>();
  const movements: Movement[] = [];
  const refusals = new Map<BudgetCharge, RefusalError>();
  for (const charge of charges) {
    const budget = known.get(charge.budgetCode);
    if (!budget) throw new Error(`Budget ${charge.budgetCode} is missing`);
    const ancestors = budget.ancestorCodes.flatMap((code) => known.get(code) ?? []);
    try {
      const posting = charge.post(budget, ancestors);
      for (const each of posting.budgets) {
        known.set(each.budgetCode, each);
        changed.set(each.budgetCode, each);
      }
      movements.push(...posting.movements);
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      refusals.set(charge, error);
    }
  }
  return { writes: postingWrites(db, { budgets: [...changed.values()], movements }), refusals };
}
