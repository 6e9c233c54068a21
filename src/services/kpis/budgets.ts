import { regionsWithin } from '../../domain/access/reach.ts';
import { assertDayRange, dayOf, type DayRange } from '../../domain/calendar/days.ts';
import { budgetedByMonth, periodOfBudget, type BudgetedRow } from '../../domain/kpis/budgeted.ts';
import { unique } from '../../domain/lists.ts';
import { regionName } from '../../domain/people/places.ts';
import { findBudgets, type BudgetReach } from '../../store/budgets/budgets.ts';
import {
  EXPIRY_GROUPS,
  findExpiring,
  sumTopBudgets,
  type ExpiringRow,
  type ExpiryQuery,
} from '../../store/kpis/budgets.ts';
import { usersByIds } from '../../store/people/users.ts';
import { budgetReachOf } from '../budgets/reach.ts';
import { today, type Call } from '../context.ts';
import { countedNow, type Report } from './reports.ts';

export { EXPIRY_GROUPS };

interface InRegions {
  region?: string[];
}

const NO_BUDGET: BudgetReach = { ownCodes: [], foreignCodes: [], dealerIds: [] };

/** The budgets of some regions are those that a user who is limited to them would see. */
async function reachFor(call: Call, { region }: InRegions): Promise<BudgetReach | undefined> {
  const regions = regionsWithin(call.actor, region?.map(regionName));
  if (regions?.length === 0) return NO_BUDGET;
  return regions && budgetReachOf({ ...call, actor: { ...call.actor, regions } });
}

export async function budgeted(call: Call, query: DayRange & InRegions): Promise<Report<BudgetedRow>> {
  const { db, config } = call;
  assertDayRange(query);
  const tops = await sumTopBudgets(db, await reachFor(call, query));
  const above = await findBudgets(db, unique(tops.flatMap(({ ancestorCodes }) => ancestorCodes)));
  const amounts = tops.map((top) => {
    const lineage = [...above.filter(({ budgetCode }) => top.ancestorCodes.includes(budgetCode)), top];
    const madeOn = dayOf(top.createdAt, config.TIME_ZONE);
    return { ...periodOfBudget(lineage, madeOn, config.FINANCIAL_YEAR_START_MONTH), amount: top.amountPaise };
  });
  return countedNow(call, budgetedByMonth(amounts, query));
}

export type NamedExpiringRow = ExpiringRow & { name: string | null };

export async function expiringAllocations(
  call: Call,
  query: ExpiryQuery & InRegions,
): Promise<Report<NamedExpiringRow>> {
  const rows = await findExpiring(call.db, query, today(call), await reachFor(call, query));
  const dealers = await usersByIds(call.db, unique(rows.flatMap(({ dealerId }) => dealerId ?? [])));
  return countedNow(
    call,
    rows.map((row) => ({ ...row, name: dealers.get(row.dealerId ?? '')?.displayName ?? null })),
  );
}
