// A budget has one amount for its whole period. To set it against a month's spending, it is spread evenly over that
// period's months.
import type { Budget } from '../budgets/budget.ts';
import {
  addDays,
  daysBetween,
  financialYearAround,
  monthOf,
  nextMonth,
  type Day,
  type DayRange,
  type Month,
} from '../calendar/days.ts';
import { groupBy } from '../lists.ts';
import { sum, type Paise } from '../money.ts';

export interface DatedAmount extends Required<DayRange> {
  amount: Paise;
}

export interface BudgetedRow {
  key: Month;
  amount: Paise;
}

/**
 * Gives the days that a budget and those above it all allow. Where they name no first or last day, that of the
 * financial year stands in: the year of the day that they do name, or else the one in which the budget was made.
 */
export function periodOfBudget(
  lineage: Pick<Budget, 'from' | 'to' | 'expiresOn'>[],
  madeOn: Day,
  yearStartMonth: number,
): Required<DayRange> {
  const from = lineage
    .flatMap((budget) => budget.from ?? [])
    .sort()
    .at(-1);
  const [to] = lineage.flatMap((budget) => budget.to ?? budget.expiresOn ?? []).sort();
  const year = financialYearAround(from ?? to ?? madeOn, yearStartMonth);
  return { from: from ?? year.from, to: to ?? year.to };
}

/** Gives the start of a day as a number of months, so that every whole month weighs the same. */
function inMonths(day: Day): number {
  const [year = 0, month = 0, date = 0] = day.split('-').map(Number);
  return 12 * year + month + (date - 1) / daysBetween(`${monthOf(day)}-01`, `${nextMonth(monthOf(day))}-01`);
}

/** Each month gets the difference of two rounded running totals, so the months add up to the amount exactly. */
function spread({ from, to, amount }: DatedAmount, wanted: DayRange): BudgetedRow[] {
  const [start, end] = [inMonths(from), inMonths(addDays(to, 1))];
  const dueBefore = (day: Day): Paise => Math.round((amount * (inMonths(day) - start)) / (end - start));
  const stop = addDays(wanted.to && wanted.to < to ? wanted.to : to, 1);
  const rows: BudgetedRow[] = [];
  for (let day = wanted.from && wanted.from > from ? wanted.from : from; day < stop;) {
    const [next = stop] = [`${nextMonth(monthOf(day))}-01`, stop].sort();
    rows.push({ key: monthOf(day), amount: dueBefore(next) - dueBefore(day) });
    day = next;
  }
  return rows;
}

const totalOf = (some: { amount: Paise }[]): Paise => sum(some.map(({ amount }) => amount));

export function budgetedByMonth(budgets: DatedAmount[], wanted: DayRange): BudgetedRow[] {
  // Thousands of allocations share one period, so they are added up first.
  const parts = [...groupBy(budgets, ({ from, to }) => `${from} ${to}`).values()].flatMap((alike) =>
    alike[0] ? spread({ ...alike[0], amount: totalOf(alike) }, wanted) : [],
  );
  return [...groupBy(parts, ({ key }) => key)]
    .map(([key, ofMonth]) => ({ key, amount: totalOf(ofMonth) }))
    .sort((one, other) => (one.key < other.key ? -1 : 1));
}
