// Every change of earnings is planned and saved here, whatever caused it.
import {
  allocationCodeOf,
  fundAllocations,
  postAllocations,
  type PlannedAllocation,
} from '../../domain/budgets/allocations.ts';
import { isEmpty, type Earnings } from '../../domain/earnings/earnings.ts';
import {
  allocationAfter,
  changesAllocation,
  withGrants,
  type Earner,
  type EarningsChange,
} from '../../domain/earnings/grants.ts';
import type { EarningProgramme } from '../../domain/earnings/purchase.ts';
import { LIMITS } from '../../domain/limits.ts';
import { chunksOf } from '../../domain/lists.ts';
import { personOf } from '../../domain/people/user.ts';
import type { Programme } from '../../domain/programmes/programme.ts';
import { conflict, refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { inPieces } from '../../platform/pieces.ts';
import {
  findAllocations,
  findAncestors,
  findBudget,
  findBudgets,
  savePosting,
} from '../../store/budgets/budgets.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { countEarners, saveEarnings } from '../../store/earnings/earnings.ts';
import { usersByIds } from '../../store/people/users.ts';
import type { ActingContext } from '../audit-log/audit-log.ts';
import { assertTreeHasRoom } from '../budgets/room.ts';
import { today, type AppContext } from '../context.ts';

/** Dealers are looked up this many at a time, so that thousands hold up no other call. */
const AT_ONCE = 200;

export async function withBudget(db: Db, programme: Programme, session: Tx): Promise<EarningProgramme> {
  const budget = await findBudget(db, programme.budgetCode, session);
  if (!budget) throw new Error(`Budget ${programme.budgetCode} is missing`);
  return { programme, parent: { budget, ancestors: await findAncestors(db, budget, session) } };
}

/** Adds to each its dealer, and that dealer's allocation under this budget. */
export async function withEarners<T extends { before: Earnings }>(
  db: Db,
  budgetCode: string,
  all: T[],
  session: Tx,
): Promise<(T & Earner)[]> {
  const found: (T & Earner)[] = [];
  for (const some of chunksOf(all, AT_ONCE)) {
    const ids = some.map(({ before }) => before.dealerId);
    const dealers = await usersByIds(db, ids, session);
    const allocations = new Map(
      (await findAllocations(db, ids, budgetCode, session)).map((budget) => [budget.dealer?.userId, budget]),
    );
    for (const each of some) {
      const dealer = dealers.get(each.before.dealerId);
      if (!dealer) throw new Error(`Dealer ${each.before.dealerId} is missing`);
      found.push({ ...each, dealer, allocation: allocations.get(dealer.userId) });
    }
  }
  return found;
}

export interface GrantPlan extends EarningProgramme {
  changes: EarningsChange[];
  /** The allocations that are made or changed. */
  allocations: PlannedAllocation[];
}

/** Takes earnings whose `after` says what is earned, and works out what that does to the allocations. It only reads. */
export async function planGrants(
  context: AppContext,
  { programme, parent }: EarningProgramme,
  earned: Pick<EarningsChange, 'before' | 'after'>[],
  session: Tx,
): Promise<GrantPlan> {
  const { db } = context;
  const { budgetCode } = parent.budget;
  const day = today(context);
  const changes = withGrants(parent, await withEarners(db, budgetCode, earned, session), day, context.now());
  const moving = changes.filter((change) => changesAllocation(parent, change, day));
  const newCodes = moving.flatMap(({ allocation, dealer }) =>
    allocation ? [] : allocationCodeOf(budgetCode, dealer.dealerCode ?? ''),
  );
  await assertTreeHasRoom(db, parent.budget, newCodes.length, session);
  const newEarners = changes.filter(({ before }) => isEmpty(before)).length;
  if (
    newEarners > 0 &&
    (await countEarners(db, programme.programmeCode, session)) + newEarners > LIMITS.earners
  )
    refuse(conflict('LIMIT_REACHED', `At most ${LIMITS.earners} dealers earn in one programme.`));
  const takenCodes = (await findBudgets(db, newCodes, session)).map((budget) => budget.budgetCode);
  const allocations = moving.map((change) => allocationAfter(parent, change, { takenCodes, newId }));
  return { programme, parent, changes, allocations };
}

/**
 * The programme's budget is saved first, even if no money moves. So any two changes to a programme's earnings conflict,
 * and the later one starts over with what the earlier has saved.
 */
export async function saveGrants(
  { db, now, actor }: ActingContext,
  { programme, parent, changes, allocations }: GrantPlan,
  reason: string,
  session: Tx,
): Promise<void> {
  const cause = {
    ...(actor && { by: personOf(actor) }),
    programmeCode: programme.programmeCode,
    reason,
    at: now(),
  };
  const funding = fundAllocations(parent, allocations, cause);
  funding.update(parent.budget.budgetCode);
  await savePosting(db, funding, session);
  for await (const piece of inPieces([allocations]))
    await savePosting(db, postAllocations(parent, piece, cause), session);
  await saveEarnings(
    db,
    changes.map(({ after }) => after),
    session,
  );
}
