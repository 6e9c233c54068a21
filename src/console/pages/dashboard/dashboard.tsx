import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { together } from '../../api/queries.ts';
import { route, type ParametersOf, type QueryOf, type RowOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import { counted, month, sumOf, words } from '../../format.ts';
import { DayFields, Filters, KnownFilter } from '../../forms/filters.tsx';
import { claimsPage, requestsPage, useFilters, type FiltersOf } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { Act } from '../../parts/buttons.tsx';
import { Figures, Page } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { CatchingUp, GroupBy, Kpi, useKpi } from './kpi.tsx';
import { Permitted } from '../../parts/permitted.tsx';

type BudgetRow = RowOf<'GET /kpis/budget-vs-actual'>;
type ClaimFilters = QueryOf<'GET /dealer-claims'>;

interface Props {
  query: FiltersOf<'GET /kpis/pipeline'>;
}

const BUDGET_GROUPS: Record<ParametersOf<'GET /kpis/budget-vs-actual'>['groupBy'], string> = {
  region: 'region',
  state: 'state',
  dealer: 'dealer',
  activityType: 'activity',
  month: 'month',
  financialYear: 'financial year',
  budget: 'budget',
  programme: 'programme',
};

const FILTER_NAMES: Partial<Record<string, keyof ClaimFilters>> = {
  dealer: 'dealerCode',
  budget: 'budgetCode',
  programme: 'programmeCode',
};

const claimCount = ({ claims }: { claims: number }): string => counted(claims, 'claim');

const lastDayOf = (key: string): string =>
  `${key}-${new Date(Number(key.slice(0, 4)), Number(key.slice(5)), 0).getDate()}`;

function Headline({ query }: Props): VNode {
  const from = together(
    useKpi(route('GET /kpis/budget-vs-actual', { ...query, groupBy: 'month' })),
    useKpi(route('GET /kpis/ageing', query)),
  );
  return (
    <Loaded from={from}>
      {([months, ages]) => {
        const total = (figure: 'claims' | 'approvedBudget' | 'utilizedBudget' | 'payableAmount'): number =>
          sumOf(months.data.map((row) => row[figure]));
        const unpaid = sumOf(ages.data.map(({ amount }) => amount));
        return (
          <>
            <Figures
              of={{
                Claims: total('claims').toLocaleString('en-IN'),
                Approved: total('approvedBudget'),
                Spent: total('utilizedBudget'),
                "The company's share, paid or not": total('payableAmount'),
                'Of that, still to pay': unpaid,
              }}
            />
            <CatchingUp meta={{ stale: months.meta.stale || ages.meta.stale }} />
          </>
        );
      }}
    </Loaded>
  );
}

/**
 * Gives the months of a financial year. The console is not told in which month a year begins. But both reports
 * count the same claims in order, so the running count of claims shows which months fall in which year.
 */
function monthsOfYear(key: string, years: BudgetRow[], months: BudgetRow[]): string[] {
  const end = sumOf(years.filter((year) => (year.key ?? '') <= key).map((year) => year.claims));
  const start = end - (years.find((year) => year.key === key)?.claims ?? 0);
  let seen = 0;
  return months.filter((row) => (seen += row.claims) > start && seen <= end).map((row) => row.key ?? '');
}

function ApprovedAndSpent({ query }: Props): VNode {
  const { from = '', to = '' } = query;
  const [groupBy, setGroupBy] = useState('region');
  const both = together(
    useKpi(route('GET /kpis/budget-vs-actual', { ...query, groupBy })),
    useKpi(route('GET /kpis/budget-vs-actual', { ...query, groupBy: 'month' })),
  );
  const [report, months] = both.data ?? [];
  function pageOf(key: string): string {
    if (groupBy !== 'month' && groupBy !== 'financialYear')
      return claimsPage({ ...query, [FILTER_NAMES[groupBy] ?? groupBy]: [key] });
    const covered = groupBy === 'month' ? [key] : monthsOfYear(key, report?.data ?? [], months?.data ?? []);
    const [first, last] = [`${covered[0] ?? ''}-01`, lastDayOf(covered.at(-1) ?? '')];
    return claimsPage({ ...query, from: from > first ? from : first, to: to && to < last ? to : last });
  }
  return (
    <Kpi
      title="Approved and spent"
      report={{ ...both, data: report }}
      file={route('GET /kpis/budget-vs-actual/export', { ...query, groupBy })}
      pageOf={pageOf}
      noteOf={claimCount}
      series={{ Approved: (row) => row.approvedBudget, Spent: (row) => row.utilizedBudget }}
      labelOf={groupBy === 'month' ? month : String}
      order={groupBy === 'month' || groupBy === 'financialYear' ? 'reversed' : undefined}
      tools={
        <GroupBy label="Group the money" value={groupBy} options={BUDGET_GROUPS} onChange={setGroupBy} />
      }
    />
  );
}

function Turnaround({ query: { from, to } }: Props): VNode {
  const [groupBy, setGroupBy] = useState('level');
  return (
    <Kpi
      title="Turnaround, in all regions"
      report={useKpi(route('GET /kpis/turnaround', { from, to, groupBy }))}
      file={route('GET /kpis/turnaround/export', { from, to, groupBy })}
      format={(hours) => `${hours} h`}
      series={{ Mean: (row) => row.meanHours, 'Nine in ten within': (row) => row.p90Hours }}
      labelOf={groupBy === 'templateType' ? words : String}
      noteOf={(row) => `${counted(row.decisions, 'decision')}, ${row.breached} late`}
      pageOf={(key) =>
        requestsPage(
          groupBy === 'level'
            ? { waitingAt: key }
            : groupBy === 'approver'
              ? { pendingWith: key }
              : { templateType: key },
        )
      }
      tools={
        <GroupBy
          label="Group the turnaround"
          value={groupBy}
          options={{ level: 'level', approver: 'approver', templateType: 'kind' }}
          onChange={setGroupBy}
        />
      }
    />
  );
}

export function Dashboard(): VNode {
  const query = useFilters<'GET /kpis/pipeline'>();
  const claims = (filters: ClaimFilters): string => claimsPage({ ...query, ...filters });
  const recount = (
    <Act
      done="The figures are being counted again"
      work={() => send({ to: route('POST /kpis/refresh'), etag: null })}
    >
      Count again
    </Act>
  );
  return (
    <Page title="Dashboard" tools={useMe().can('system.write') && recount}>
      <Filters checkedBy={route('GET /kpis/pipeline')}>
        {(field) => (
          <>
            <DayFields field={field} what="Opened" />
            <KnownFilter name={field('region')} label="Region" among="regions" />
            <KnownFilter name={field('state')} label="State" among="states" />
          </>
        )}
      </Filters>
      <Headline query={query} />
      <div class="grid">
        <ApprovedAndSpent query={query} />
        <Kpi
          title="Spent by category"
          report={useKpi(route('GET /kpis/expense-categories', query))}
          file={route('GET /kpis/expense-categories/export', query)}
          series={{ Spent: (row) => row.amount }}
          noteOf={claimCount}
          pageOf={(category) => claims({ category: [category], categoryAmount: { gt: 0 } })}
        />
        <Kpi
          title="Claims by status"
          report={useKpi(route('GET /kpis/pipeline', query))}
          file={route('GET /kpis/pipeline/export', query)}
          series={{ Proposed: (row) => row.proposedBudget }}
          labelOf={words}
          pageOf={(status) => claims({ status })}
          noteOf={(row) => `${claimCount(row)}, ${Math.round(100 * row.resubmittedShare)}% sent again`}
        />
        <Kpi
          title="Unpaid, by days since approval"
          report={useKpi(route('GET /kpis/ageing', query))}
          file={route('GET /kpis/ageing/export', query)}
          series={{ Owed: (row) => row.amount }}
          order="as given"
          noteOf={claimCount}
          pageOf={(daysSinceApproval) => claims({ daysSinceApproval })}
        />
        <Permitted to="turnaround.read">
          <Turnaround query={query} />
        </Permitted>
      </div>
    </Page>
  );
}
