// What staff who are limited to some regions may know of budgets, and do with them.
import { isLimited, needsAllRegions, reaches, reachOf } from '../../domain/access/reach.ts';
import type { Budget } from '../../domain/budgets/budget.ts';
import type { Movement } from '../../domain/budgets/ledger.ts';
import { regionsOfBudget, standingOf, type Standing } from '../../domain/budgets/reach.ts';
import { unique } from '../../domain/lists.ts';
import { refuse } from '../../domain/refusal.ts';
import { findBudgets, regionalBudgets, type BudgetReach } from '../../store/budgets/budgets.ts';
import { findClaimsForLists } from '../../store/claims/load.ts';
import type { Tx } from '../../store/database/db.ts';
import { dealerAndMemberIdsIn } from '../../store/people/directory.ts';
import { findUsersBy } from '../../store/people/users.ts';
import type { Call } from '../context.ts';

/** Gives the standing of each budget, in their order. A budget need not have been saved yet. */
export async function standingsOf({ db, actor }: Call, budgets: Budget[], session?: Tx): Promise<Standing[]> {
  if (!isLimited(actor)) return budgets.map(() => 'OWN');
  const above = await findBudgets(db, unique(budgets.flatMap(({ ancestorCodes }) => ancestorCodes)), session);
  const dealerIds = unique(budgets.flatMap(({ dealer }) => dealer?.userId ?? []));
  const dealers = await findUsersBy(db, 'userId', dealerIds, session);
  return budgets.map((budget) => {
    const ancestors = above.filter(({ budgetCode }) => budget.ancestorCodes.includes(budgetCode));
    const dealer = dealers.find(({ userId }) => userId === budget.dealer?.userId) ?? null;
    return standingOf(actor, regionsOfBudget([...ancestors, budget], dealer));
  });
}

export async function budgetsInReach<B extends Budget>(call: Call, budgets: B[], session?: Tx): Promise<B[]> {
  const standings = await standingsOf(call, budgets, session);
  return budgets.filter((_budget, position) => standings[position] === 'OWN');
}

export const budgetInReach = async <B extends Budget>(
  call: Call,
  budget: B | null | undefined,
  session?: Tx,
): Promise<B | null> => (budget ? ((await budgetsInReach(call, [budget], session))[0] ?? null) : null);

export const isForeign = async (call: Call, budget: Budget, session?: Tx): Promise<boolean> =>
  (await standingsOf(call, [budget], session))[0] === 'FOREIGN';

/** Refuses unless the budget lies within the caller's regions. `what` is worded to follow "may". */
export async function assertReaches(
  call: Call,
  budget: Budget | undefined,
  what: string,
  session?: Tx,
): Promise<void> {
  if (budget && !(await budgetInReach(call, budget, session))) refuse(needsAllRegions(what));
}

/** Marks the budgets whose parent the caller cannot open, and so cannot move money to or from. */
export async function withParentsMarked<B extends Budget>(
  call: Call,
  budgets: B[],
  session?: Tx,
): Promise<(B & { hasParentOutOfReach?: boolean })[]> {
  if (!isLimited(call.actor)) return budgets;
  const parents = await findBudgets(
    call.db,
    unique(budgets.flatMap(({ parentCode }) => parentCode ?? [])),
    session,
  );
  const reached = (await budgetsInReach(call, parents, session)).map(({ budgetCode }) => budgetCode);
  return budgets.map((budget) => ({
    ...budget,
    hasParentOutOfReach: budget.parentCode !== null && !reached.includes(budget.parentCode),
  }));
}

/** Gives what a list needs in order to hold only the caller's budgets, or nothing if they have all regions. */
export async function budgetReachOf({ db, actor }: Call): Promise<BudgetReach | undefined> {
  if (!isLimited(actor)) return undefined;
  const [regional, dealerIds] = await Promise.all([
    regionalBudgets(db),
    dealerAndMemberIdsIn(db, reachOf(actor)),
  ]);
  const codesWhere = (isOwn: boolean): string[] =>
    regional.filter(({ region }) => reaches(actor, region) === isOwn).map(({ budgetCode }) => budgetCode);
  return { ownCodes: codesWhere(true), foreignCodes: codesWhere(false), dealerIds };
}

/**
 * A ledger can name another region's claim or budget: after a transfer, or if its dealer or its own region has changed.
 * The amounts stay, so that the balances add up, but the names and the reason go.
 */
export async function withoutForeignNames(call: Call, movements: Movement[]): Promise<Movement[]> {
  const { db, actor } = call;
  if (!isLimited(actor)) return movements;
  const claims = await findClaimsForLists(db, unique(movements.flatMap(({ requestId }) => requestId ?? [])));
  const others = await findBudgets(
    db,
    unique(movements.flatMap(({ otherBudgetCode }) => otherBudgetCode ?? [])),
  );
  const standings = await standingsOf(call, others);
  const foreign = others.filter((_other, position) => standings[position] === 'FOREIGN');
  return movements.map((movement) => {
    const { requestId, requestNumber, otherBudgetCode, by, reason, ...figures } = movement;
    const claim = claims.get(requestId ?? '');
    const namesForeign =
      (claim !== undefined && !reaches(actor, claim.dealer.region)) ||
      foreign.some(({ budgetCode }) => budgetCode === otherBudgetCode);
    return namesForeign ? figures : movement;
  });
}
