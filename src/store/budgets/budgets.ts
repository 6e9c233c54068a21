import type { Budget } from '../../domain/budgets/budget.ts';
import type { Movement, Posting } from '../../domain/budgets/ledger.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db, Tx } from '../db.ts';
import { pageOf } from '../paging.ts';

export const findBudget = (db: Db, budgetCode: string, session?: Tx): Promise<Budget | null> =>
  db.budgets.findById(budgetCode, null, { session }).lean();

export async function addBudget(db: Db, budget: Budget, session: Tx): Promise<void> {
  await db.budgets.insertOne({ ...budget, _id: budget.budgetCode }, { session });
}

export const listBudgets = (db: Db, page: PageRequest): Promise<Page<Budget>> =>
  pageOf(db.budgets, { filters: [], index: '_id_', rising: '_id' }, page);

export const listMovements = (db: Db, budgetCode: string, page: PageRequest): Promise<Page<Movement>> =>
  pageOf(db.movements, { filters: [{ budgetCode }], index: 'ledger', rising: '_id' }, page);

/**
 * This is part of the commit path. The budget must have been read in the same transaction. Two transactions
 * that read one balance then conflict on its document, so they cannot both spend what is left.
 */
export async function savePosting(db: Db, { budget, movements }: Posting, session: Tx): Promise<void> {
  await db.driver.budgets.replaceOne({ _id: budget.budgetCode }, budget, { session });
  const documents = movements.map((movement) => ({
    ...movement,
    _id: `${movement.budgetCode}/${String(movement.sequence).padStart(12, '0')}`,
  }));
  await db.driver.movements.insertMany(documents, { session });
}
