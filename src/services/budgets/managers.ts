import type { Budget } from '../../domain/budgets/budget.ts';
import { regionsOfBudget, standingOf } from '../../domain/budgets/reach.ts';
import type { User } from '../../domain/people/user.ts';
import { findAncestors } from '../../store/budgets/budgets.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { activeHolders } from '../../store/people/users.ts';

/** Gives everyone who may change this budget, which must not be an allocation. */
export async function managersOf(db: Db, budget: Budget, session: Tx): Promise<User[]> {
  const regions = regionsOfBudget([...(await findAncestors(db, budget, session)), budget], null);
  const holders = await activeHolders(db, ['budgets.write'], session);
  return holders.filter((user) => standingOf(user, regions) === 'OWN');
}
