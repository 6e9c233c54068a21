import { checkRange, type DayRange } from '../../domain/calendar/days.ts';
import type { Cube, CUBES } from '../../domain/kpi/cubes.ts';
import * as money from '../../domain/kpi/money-reports.ts';
import { periodsCovering } from '../../domain/kpi/periods.ts';
import type { PackedTally } from '../../domain/kpi/tally.ts';
import { turnaround, type TurnaroundRow } from '../../domain/kpi/turnaround-report.ts';
import { readKpi, type Reading } from '../../store/kpis/reading.ts';
import { today, type Context } from '../context.ts';
import { placesOf } from '../requests/lists.ts';

export interface Report<Row> extends Omit<Reading, 'packs'> {
  rows: Row[];
}

type MoneyQuery = DayRange & { region?: string[]; state?: string[] };

async function report<Row>(
  { db }: Context,
  cube: Cube,
  range: DayRange,
  rowsOf: (packs: PackedTally[]) => Row[],
): Promise<Report<Row>> {
  checkRange(range);
  const { packs, computedAt, stale } = await readKpi(db, cube, periodsCovering(range));
  return { rows: rowsOf(packs), computedAt, stale };
}

export const budgetVsActual = (
  context: Context,
  query: MoneyQuery & { groupBy: money.BudgetGroup },
): Promise<Report<money.ClaimsRow>> =>
  report(context, money.cubeFor(query.groupBy), query, (packs) =>
    money.budgetVsActual(packs, placesOf(query), query.groupBy, context.config.FINANCIAL_YEAR_START_MONTH),
  );

export const expenseCategories = (context: Context, query: MoneyQuery): Promise<Report<money.AmountRow>> =>
  report(context, 'category', query, (packs) => money.expenseCategories(packs, placesOf(query)));

export const pipeline = (context: Context, query: MoneyQuery): Promise<Report<money.ClaimsRow>> =>
  report(context, 'status', query, (packs) => money.pipeline(packs, placesOf(query)));

export const ageing = (context: Context, query: MoneyQuery): Promise<Report<money.AmountRow>> =>
  report(context, 'unpaid', query, (packs) => money.ageing(packs, placesOf(query), today(context)));

export const turnaroundTimes = (
  context: Context,
  query: DayRange & { groupBy: (typeof CUBES.decisions)[number] },
): Promise<Report<TurnaroundRow>> => report(context, query.groupBy, query, turnaround);
