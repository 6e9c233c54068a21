import { regionsWithin } from '../../domain/access/reach.ts';
import { assertDayRange, type DayRange } from '../../domain/calendar/days.ts';
import type { Cube, CUBES } from '../../domain/kpis/cubes.ts';
import * as money from '../../domain/kpis/money-reports.ts';
import { periodsCovering } from '../../domain/kpis/periods.ts';
import type { PackedKpiTable } from '../../domain/kpis/table.ts';
import { turnaround, withApproversNamed, type TurnaroundRow } from '../../domain/kpis/turnaround-report.ts';
import { regionName, stateName } from '../../domain/people/places.ts';
import { readKpi, type RollupSnapshot } from '../../store/kpis/load.ts';
import { findPeople } from '../../store/people/users.ts';
import { today, type AppContext, type Call } from '../context.ts';

export interface Report<Row> extends Omit<RollupSnapshot, 'packs'> {
  rows: Row[];
}

type MoneyQuery = DayRange & { region?: string[]; state?: string[] };

const placesOf = ({ actor }: Call, { region, state }: MoneyQuery): money.Places => ({
  regions: regionsWithin(actor, region?.map(regionName)),
  states: state?.map(stateName),
});

async function report<Row>(
  { db }: AppContext,
  cube: Cube,
  range: DayRange,
  rowsOf: (packs: PackedKpiTable[]) => Row[],
): Promise<Report<Row>> {
  assertDayRange(range);
  const { packs, computedAt, stale } = await readKpi(db, cube, periodsCovering(range));
  return { rows: rowsOf(packs), computedAt, stale };
}

export const budgetVsActual = (
  context: Call,
  query: MoneyQuery & { groupBy: money.BudgetGroup },
): Promise<Report<money.ClaimsRow>> =>
  report(context, money.cubeFor(query.groupBy), query, (packs) =>
    money.budgetVsActual(
      packs,
      placesOf(context, query),
      query.groupBy,
      context.config.FINANCIAL_YEAR_START_MONTH,
    ),
  );

export const expenseCategories = (context: Call, query: MoneyQuery): Promise<Report<money.AmountRow>> =>
  report(context, 'category', query, (packs) => money.expenseCategories(packs, placesOf(context, query)));

export const pipeline = (context: Call, query: MoneyQuery): Promise<Report<money.ClaimsRow>> =>
  report(context, 'status', query, (packs) => money.pipeline(packs, placesOf(context, query)));

export const ageing = (context: Call, query: MoneyQuery): Promise<Report<money.AmountRow>> =>
  report(context, 'unpaid', query, (packs) => money.ageing(packs, placesOf(context, query), today(context)));

export async function turnaroundTimes(
  context: AppContext,
  query: DayRange & { groupBy: (typeof CUBES.decisions)[number] },
): Promise<Report<TurnaroundRow>> {
  const found = await report(context, query.groupBy, query, turnaround);
  if (query.groupBy !== 'approver') return found;
  const userIds = found.rows.map(({ key }) => key);
  return { ...found, rows: withApproversNamed(found.rows, await findPeople(context.db, userIds)) };
}
