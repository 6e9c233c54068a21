import type { VNode } from 'preact';
import { together } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { joined, month } from '../../format.ts';
import { useMe } from '../../hooks/me.ts';
import {
  daysOfMonth,
  daysOfTrend,
  isBounded,
  monthsEarlier,
  monthsIn,
  overlapOf,
  type Days,
} from '../../periods.ts';
import { Kpi, merged, useKpi, useKpiIf } from './kpi.tsx';
import { daysInWords, useView } from './view.ts';

const yearBefore = ({ from, to }: Required<Days>): Required<Days> => ({
  from: monthsEarlier(from, 12),
  to: monthsEarlier(to, 12),
});

interface MonthRow {
  key: string;
  /** The month's days, or those of them that the period has. */
  days: Required<Days>;
  share: number;
  recovered: number;
  before: number;
  budget: number;
}

/** With more months than this, a second bar for each would be too thin to see. */
const MOST_COMPARED = 24;

/** A budget pays only the company's share of what is spent, so that is what is held against it. */
export function SpendByMonth(): VNode {
  const { can, financialYearStartMonth } = useMe();
  const view = useView();
  const days = daysOfTrend(view.days, financialYearStartMonth);
  const query = { ...view.query, ...days, groupBy: 'month' };
  const earlier =
    isBounded(days) && days.from >= '1971' && monthsIn(days).length <= MOST_COMPARED && yearBefore(days);
  const { region, ...otherFilters } = view.cut;
  const isBudgetSplit = Object.keys(otherFilters).length === 0;
  const reports = together(
    useKpi(route('GET /kpis/budget-vs-actual', query)),
    useKpiIf(earlier !== false, route('GET /kpis/budget-vs-actual', { ...query, ...earlier })),
    useKpiIf(can('budgets.read') && isBudgetSplit, route('GET /kpis/budgeted', { ...days, region })),
  );
  const report = merged(reports, ([now, before, budgets]) => {
    const [first, last] = [now.data[0]?.key, now.data.at(-1)?.key];
    const months =
      earlier && isBounded(days) ? monthsIn(days) : first && last ? monthsIn({ from: first, to: last }) : [];
    return months.map((key) => ({
      key,
      days: overlapOf(daysOfMonth(key), days),
      share: now.data.find((row) => row.key === key)?.payableAmount ?? 0,
      recovered: now.data.find((row) => row.key === key)?.recoveredAmount ?? 0,
      before:
        before.data.find((row) => row.key === monthsEarlier(`${key}-01`, 12).slice(0, 7))?.payableAmount ?? 0,
      budget: budgets.data.find((row) => row.key === key)?.amount ?? 0,
    }));
  });
  const rows = report.data?.data ?? [];
  const hasBudget = rows.some(({ budget }) => budget > 0);
  const approvedIn = (some: Days): string => view.claims({ ...view.query, ...some, status: ['APPROVED'] });
  return (
    <Kpi<MonthRow>
      title="Spend by month"
      note={joined(
        daysInWords(days),
        hasBudget && 'Each budget is spread evenly over its months, or its financial year',
        !isBudgetSplit && 'The budget is shown only for the whole company or by region',
      )}
      report={report}
      file={route('GET /kpis/budget-vs-actual/export', query)}
      shape="columns"
      heading="Month"
      labelOf={({ key }) => month(key)}
      figures={{
        ...(rows.some(({ before }) => before > 0) && {
          'A year before': {
            of: (row) => row.before,
            colour: 'third',
            pageOf: (row) => approvedIn(yearBefore(row.days)),
          },
        }),
        "Company's share": { of: (row) => row.share, colour: 'first', pageOf: (row) => approvedIn(row.days) },
        ...(rows.some(({ recovered }) => recovered > 0) && {
          'Recovered of it': { of: (row) => row.recovered, pageOf: (row) => approvedIn(row.days) },
        }),
        ...(hasBudget && {
          Budget: { of: (row) => row.budget, colour: 'second', isLine: true, pageOf: () => '/budgets' },
        }),
      }}
    />
  );
}
