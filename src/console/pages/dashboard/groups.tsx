// The cards that split the period's claims into groups.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { together, useAll } from '../../api/queries.ts';
import { route, type ParametersOf, type RowOf } from '../../api/routes.ts';
import { capitalised, month, words } from '../../format.ts';
import { useMe } from '../../hooks/me.ts';
import { daysOfMonth, daysOfYear, overlapOf, type Days } from '../../periods.ts';
import { Choice, COUNT, Kpi, largestFirst, merged, useKpi, useKpiIf } from './kpi.tsx';
import { useView, type ClaimFilters } from './view.ts';

type Group = ParametersOf<'GET /kpis/budget-vs-actual'>['groupBy'];
type Row = RowOf<'GET /kpis/budget-vs-actual'>;

const GROUP_NAMES: Record<Group, string> = {
  region: 'region',
  state: 'state',
  dealer: 'dealer',
  activityType: 'activity',
  month: 'month',
  financialYear: 'financial year',
  budget: 'budget',
  programme: 'programme',
};

const FILTER_NAMES: Partial<Record<Group, keyof ClaimFilters>> = {
  dealer: 'dealerCode',
  budget: 'budgetCode',
  programme: 'programmeCode',
};

/** Makes a function that gives the page of one group's claims, in the view's days or in others. */
function useGroupPage(group: Group): (key: string | null, days?: Days) => string {
  const { query, days: period, claims } = useView();
  const { financialYearStartMonth } = useMe();
  function filtersOf(key: string | null): ClaimFilters {
    if (key === null) return { without: group };
    if (group === 'month') return overlapOf(daysOfMonth(key), period);
    if (group === 'financialYear') return overlapOf(daysOfYear(key, financialYearStartMonth), period);
    return { [FILTER_NAMES[group] ?? group]: [key] };
  }
  return (key, days) => claims({ ...query, ...days, ...filtersOf(key) });
}

const labelIn = (group: Group, { key, name }: Pick<Row, 'key' | 'name'>): string =>
  key === null ? `No ${GROUP_NAMES[group]}` : group === 'month' ? month(key) : (name ?? key);

const headingOf = (group: Group): string => capitalised(GROUP_NAMES[group]);

interface UseRow {
  key: string | null;
  now?: Row;
  earlier?: Row;
}

/** Sets what each group spent against the period before. A group that spent only then is shown too. */
function Use({ group, names }: { group: 'region' | 'programme'; names?: Map<string | null, string> }): VNode {
  const { query, before } = useView();
  const pageOf = useGroupPage(group);
  const reports = together(
    useKpi(route('GET /kpis/budget-vs-actual', { ...query, groupBy: group })),
    useKpiIf(before !== null, route('GET /kpis/budget-vs-actual', { ...query, ...before, groupBy: group })),
  );
  const report = merged(reports, ([now, earlier]) => {
    const keys = new Set([...now.data, ...earlier.data].map(({ key }) => key));
    const rows = [...keys].map((key) => ({
      key,
      now: now.data.find((row) => row.key === key),
      earlier: earlier.data.find((row) => row.key === key),
    }));
    return largestFirst(rows, (row) => row.now?.utilizedBudget ?? 0);
  });
  return (
    <Kpi<UseRow>
      title={`Use by ${group}`}
      report={report}
      file={route('GET /kpis/budget-vs-actual/export', { ...query, groupBy: group })}
      heading={headingOf(group)}
      labelOf={({ key }) => labelIn(group, { key, name: names?.get(key) })}
      figures={{
        Claims: { of: ({ now }) => now?.claims ?? 0, unit: COUNT, pageOf: ({ key }) => pageOf(key) },
        Spent: {
          of: ({ now }) => now?.utilizedBudget ?? 0,
          colour: 'first',
          pageOf: ({ key }) => pageOf(key),
        },
        ...(before &&
          report.data?.data.some(({ earlier }) => earlier) && {
            'Spent before': {
              of: ({ earlier }) => earlier?.utilizedBudget ?? 0,
              colour: 'third',
              pageOf: ({ key }) => pageOf(key, before),
            },
          }),
      }}
    />
  );
}

export const UseByRegion = (): VNode => <Use group="region" />;

/** A programme is shown by its code until its name is known. */
export function UseByProgramme(): VNode {
  const programmes = useAll(route('GET /programmes')).data ?? [];
  return (
    <Use
      group="programme"
      names={new Map(programmes.map(({ programmeCode, name }) => [programmeCode, name]))}
    />
  );
}

export function ApprovedAndSpent(): VNode {
  const { query } = useView();
  const [group, setGroup] = useState<Group>('activityType');
  const groupPage = useGroupPage(group);
  const pageOf = ({ key }: Row): string => groupPage(key);
  const report = merged(
    together(useKpi(route('GET /kpis/budget-vs-actual', { ...query, groupBy: group }))),
    ([{ data }]) =>
      group === 'month' || group === 'financialYear'
        ? data.toReversed()
        : largestFirst(data, (row) => row.approvedBudget),
  );
  return (
    <Kpi
      title="Approved and spent"
      report={report}
      file={route('GET /kpis/budget-vs-actual/export', { ...query, groupBy: group })}
      heading={headingOf(group)}
      labelOf={(row) => labelIn(group, row)}
      figures={{
        Claims: { of: (row) => row.claims, unit: COUNT, pageOf },
        Approved: { of: (row) => row.approvedBudget, colour: 'second', pageOf },
        Spent: { of: (row) => row.utilizedBudget, colour: 'first', pageOf },
      }}
      tools={
        <Choice
          label="Group the money"
          value={group}
          options={GROUP_NAMES}
          onChange={(chosen) => setGroup(chosen as Group)}
        />
      }
    />
  );
}

export function Categories(): VNode {
  const { query, claims } = useView();
  const pageOf = ({ key }: Pick<Row, 'key'>): string =>
    claims({ ...query, category: [key ?? ''], categoryAmount: { gt: 0 }, detailed: true });
  return (
    <Kpi
      title="Spent by category"
      report={useKpi(route('GET /kpis/expense-categories', query))}
      file={route('GET /kpis/expense-categories/export', query)}
      heading="Category"
      labelOf={({ key }) => key ?? ''}
      figures={{
        Claims: { of: (row) => row.claims, unit: COUNT, pageOf },
        'Spent on it': { of: (row) => row.amount, colour: 'first', pageOf },
      }}
    />
  );
}

export function Statuses(): VNode {
  const { query, claims } = useView();
  const pageOf = ({ key }: Pick<Row, 'key'>): string => claims({ ...query, status: key, detailed: true });
  return (
    <Kpi
      title="Claims by status"
      report={merged(together(useKpi(route('GET /kpis/pipeline', query))), ([{ data }]) =>
        largestFirst(data, (row) => row.proposedBudget),
      )}
      file={route('GET /kpis/pipeline/export', query)}
      heading="Status"
      labelOf={({ key }) => words(key ?? '')}
      noteOf={(row) => `${Math.round(100 * row.resubmittedShare)}% sent again`}
      figures={{
        Claims: { of: (row) => row.claims, unit: COUNT, pageOf },
        Proposed: { of: (row) => row.proposedBudget, colour: 'first', pageOf },
      }}
    />
  );
}
