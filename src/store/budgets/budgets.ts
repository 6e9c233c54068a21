import {
  postUsageChange,
  type Budget,
  type BudgetUsage,
  type Movement,
} from '../../domain/budgets/budget.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { insert, type Db, type Tx } from '../db.ts';
import { pageOf } from '../paging.ts';

export interface UsageChange {
  budgetCode: string;
  before: BudgetUsage;
  after: BudgetUsage;
  cause: Pick<Movement, 'requestId' | 'requestNumber' | 'at'>;
}

export const findBudget = (db: Db, budgetCode: string, session?: Tx): Promise<Budget | null> =>
  db.budgets.findOne({ _id: budgetCode }, { session });

export const addBudget = (db: Db, budget: Budget, session: Tx): Promise<void> =>
  insert(db, 'budgets', { ...budget, _id: budget.budgetCode }, session);

export const listBudgets = (db: Db, page: PageRequest): Promise<Page<Budget>> =>
  pageOf(db.budgets, { filters: [], index: '_id_', rising: '_id' }, page);

export const listMovements = (db: Db, budgetCode: string, page: PageRequest): Promise<Page<Movement>> =>
  pageOf(db.movements, { filters: [{ budgetCode }], index: 'ledger', rising: '_id' }, page);

/** Every change writes the budget's own document, so two transactions cannot both spend what is left. */
export async function changeUsage(
  db: Db,
  { budgetCode, before, after, cause }: UsageChange,
  session: Tx,
): Promise<void> {
  const start = await findBudget(db, budgetCode, session);
  if (!start) throw new Error(`Budget ${budgetCode} is missing`);
  const { budget, movements } = postUsageChange(start, before, after, cause);
  await db.budgets.replaceOne({ _id: budgetCode }, budget, { session });
  const entries = movements.map((movement) => ({
    ...movement,
    _id: `${budgetCode}/${String(movement.sequence).padStart(12, '0')}`,
  }));
  await db.movements.insertMany(entries, { session });
}
