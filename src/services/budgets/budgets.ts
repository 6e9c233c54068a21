import type { Budget } from '../../domain/budgets/budget.ts';
import type { Movement } from '../../domain/budgets/ledger.ts';
import { assertDayRange } from '../../domain/calendar/days.ts';
import { regionName } from '../../domain/people/places.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import * as store from '../../store/budgets/budgets.ts';
import { commit, type Call } from '../context.ts';

export type BudgetInput = Pick<Budget, 'budgetCode' | 'name'> &
  Partial<Pick<Budget, 'region' | 'from' | 'to'>> & { amount: number };

export function createBudget(
  call: Call,
  { budgetCode, name, amount, region = null, from = null, to = null }: BudgetInput,
): Promise<Budget> {
  assertDayRange({ from: from ?? undefined, to: to ?? undefined });
  const budget = {
    budgetCode,
    name,
    amountPaise: amount,
    reservedPaise: 0,
    spentPaise: 0,
    region: region && regionName(region),
    from,
    to,
    movements: 0,
    createdAt: call.now(),
  };
  return commit(call, async (session) => {
    await store.addBudget(call.db, budget, session);
    return budget;
  });
}

export const findBudget = async ({ db }: Call, budgetCode: string): Promise<Budget> =>
  (await store.findBudget(db, budgetCode)) ?? refuse(notFound('budget'));

export const listBudgets = ({ db }: Call, page: PageRequest): Promise<Page<Budget>> =>
  store.listBudgets(db, page);

export const listMovements = async (
  call: Call,
  budgetCode: string,
  page: PageRequest,
): Promise<Page<Movement>> =>
  store.listMovements(call.db, (await findBudget(call, budgetCode)).budgetCode, page);
