import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { send, withQuery } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { AmountRow, BudgetRow, PipelineRow, TurnaroundRow } from '../api/types.ts';
import { counted, month, roughRupees, sumOf, words } from '../format.ts';
import { Field } from '../forms/fields.tsx';
import { DayFields, Filters } from '../forms/filters.tsx';
import { usePlace } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { Bar, Card, Figures, Named, Page } from '../parts/layout.tsx';
import { Act, Downloads, Empty, Loaded } from '../parts/states.tsx';

const BARS_AT_FIRST = 8;
const COLOURS = ['first', 'second'];

interface KpiProps<Row> {
  title: string;
  path: string;
  query: Record<string, string | undefined>;
  /** The first two are drawn as bars. */
  series: Record<string, (row: Row) => number>;
  format?: (value: number) => string;
  noteOf?: (row: Row) => string;
  labelOf?: (key: string) => string;
  /** The page that lists what is behind a bar. */
  pageOf: (key: string) => string;
  /** The order of the rows. By default the largest comes first. */
  order?: 'as given' | 'reversed';
  tools?: ComponentChildren;
}

/** Each bar is a link to what it counts, with its figures beside it. */
function Kpi<Row extends { key: string | null; name?: string | null }>({
  title,
  path,
  query,
  series,
  format = roughRupees,
  noteOf,
  labelOf = String,
  pageOf,
  order,
  tools,
}: KpiProps<Row>): VNode {
  const report = useApi<Row[]>(withQuery(path, query), ({ meta }) => meta?.stale === true && 2_000);
  const [count, setCount] = useState(BARS_AT_FIRST);
  const valuesOf = (row: Row): number[] => Object.values(series).map((valueOf) => valueOf(row));
  const given = report.data?.data ?? [];
  const rows =
    order === 'as given'
      ? given
      : order === 'reversed'
        ? given.toReversed()
        : given.toSorted((one, other) => Math.max(...valuesOf(other)) - Math.max(...valuesOf(one)));
  const whole = rows.reduce((largest, row) => Math.max(largest, ...valuesOf(row)), 0);
  return (
    <Card
      title={title}
      tools={
        <>
          {tools}
          <Downloads look="quiet" path={withQuery(`${path}/export`, query)} />
        </>
      }
    >
      <Loaded from={report}>
        {({ meta }) =>
          rows.length === 0 ? (
            <Empty>Nothing to show for these filters.</Empty>
          ) : (
            <>
              <small class="legend">
                {Object.keys(series).map((name, position) => (
                  <span key={name}>
                    <i class={COLOURS[position]} /> {name}
                  </span>
                ))}
                {meta?.stale && 'Catching up with recent changes…'}
              </small>
              <ul class="chart">
                {rows.slice(0, count).map((row) => (
                  <li key={row.key}>
                    <div>
                      <Named
                        name={row.name ?? (row.key === null ? 'None' : labelOf(row.key))}
                        to={row.key !== null && pageOf(row.key)}
                        note={noteOf?.(row)}
                      />
                    </div>
                    <div>
                      {valuesOf(row).map((value, position) => (
                        <div key={position}>
                          <Bar parts={{ [COLOURS[position] ?? '']: value }} whole={whole} />
                          <small>{format(value)}</small>
                        </div>
                      ))}
                    </div>
                  </li>
                ))}
              </ul>
              {rows.length > count && (
                <p class="more">
                  <button class="quiet" onClick={() => setCount(count * 4)}>
                    Show more of {rows.length}
                  </button>
                </p>
              )}
            </>
          )
        }
      </Loaded>
    </Card>
  );
}

function GroupBy({
  label,
  value,
  options,
  onChange,
}: {
  label: string;
  value: string;
  options: Record<string, string>;
  onChange: (value: string) => void;
}): VNode {
  return (
    <select aria-label={label} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
      {Object.entries(options).map(([key, name]) => (
        <option key={key} value={key}>
          By {name}
        </option>
      ))}
    </select>
  );
}

const BUDGET_GROUPS = {
  region: 'region',
  state: 'state',
  dealer: 'dealer',
  activityType: 'activity',
  month: 'month',
  financialYear: 'financial year',
  budget: 'budget',
  programme: 'programme',
};
const FILTER_NAMES: Partial<Record<string, string>> = {
  dealer: 'dealerCode',
  budget: 'budgetCode',
  programme: 'programmeCode',
};

const lastDayOf = (key: string): string =>
  `${key}-${new Date(Number(key.slice(0, 4)), Number(key.slice(5)), 0).getDate()}`;

export function Dashboard(): VNode {
  const { query } = usePlace();
  const { from = '', to = '' } = query;
  const [groupBy, setGroupBy] = useState('region');
  const [turnaroundBy, setTurnaroundBy] = useState('level');
  const months =
    useApi<BudgetRow[]>(withQuery('/kpis/budget-vs-actual', { ...query, groupBy: 'month' })).data?.data ?? [];
  const years =
    useApi<BudgetRow[]>(withQuery('/kpis/budget-vs-actual', { ...query, groupBy: 'financialYear' })).data
      ?.data ?? [];
  const total = (figure: 'claims' | 'approvedBudget' | 'utilizedBudget' | 'payableAmount'): number =>
    sumOf(months.map((row) => row[figure]));
  const claims = (filters: Record<string, string>): string => withQuery('/claims', { ...query, ...filters });
  const between = (first = '', last = ''): string =>
    claims({
      from: from > `${first}-01` ? from : `${first}-01`,
      to: to && to < lastDayOf(last) ? to : lastDayOf(last),
    });

  /**
   * Gives the months of a financial year. The console is not told in which month a year begins. But both reports
   * count the same claims in order, so the running count of claims shows which months fall in which year.
   */
  function monthsOfYear(key: string): string[] {
    const end = sumOf(years.filter((year) => (year.key ?? '') <= key).map((year) => year.claims));
    const start = end - (years.find((year) => year.key === key)?.claims ?? 0);
    let seen = 0;
    return months.filter((row) => (seen += row.claims) > start && seen <= end).map((row) => row.key ?? '');
  }
  const budgetPage = (key: string): string =>
    groupBy === 'month'
      ? between(key, key)
      : groupBy === 'financialYear'
        ? between(monthsOfYear(key)[0], monthsOfYear(key).at(-1))
        : claims({ [FILTER_NAMES[groupBy] ?? groupBy]: key });
  const claimCount = ({ claims }: { claims: number }): string => counted(claims, 'claim');
  return (
    <Page
      title="Dashboard"
      tools={
        useMe().isAdmin && (
          <Act done="The figures are being counted again" work={() => send({ path: '/kpis/refresh' })}>
            Count again
          </Act>
        )
      }
    >
      <Filters>
        <DayFields what="Opened" />
        <Field name="region" label="Region" />
        <Field name="state" label="State" />
      </Filters>
      <Figures
        of={{
          Claims: total('claims').toLocaleString('en-IN'),
          Approved: total('approvedBudget'),
          Spent: total('utilizedBudget'),
          Payable: total('payableAmount'),
        }}
      />
      <div class="grid">
        <Kpi<BudgetRow>
          title="Approved and spent"
          path="/kpis/budget-vs-actual"
          query={{ ...query, groupBy }}
          pageOf={budgetPage}
          noteOf={claimCount}
          series={{ Approved: (row) => row.approvedBudget, Spent: (row) => row.utilizedBudget }}
          labelOf={groupBy === 'month' ? month : String}
          order={groupBy === 'month' || groupBy === 'financialYear' ? 'reversed' : undefined}
          tools={
            <GroupBy label="Group the money" value={groupBy} options={BUDGET_GROUPS} onChange={setGroupBy} />
          }
        />
        <Kpi<AmountRow>
          title="Spent by category"
          path="/kpis/expense-categories"
          query={query}
          series={{ Spent: (row) => row.amount }}
          noteOf={claimCount}
          pageOf={(category) => claims({ category, 'categoryAmount[gt]': '0' })}
        />
        <Kpi<PipelineRow>
          title="Claims by status"
          path="/kpis/pipeline"
          query={query}
          series={{ Proposed: (row) => row.proposedBudget }}
          labelOf={words}
          pageOf={(status) => claims({ status })}
          noteOf={(row) => `${claimCount(row)}, ${Math.round(100 * row.resubmittedShare)}% sent again`}
        />
        <Kpi<AmountRow>
          title="Unpaid, by days since approval"
          path="/kpis/ageing"
          query={query}
          series={{ Owed: (row) => row.amount }}
          order="as given"
          noteOf={claimCount}
          pageOf={(daysSinceApproval) => claims({ daysSinceApproval })}
        />
        <Kpi<TurnaroundRow>
          title="Turnaround, in all regions"
          path="/kpis/turnaround"
          query={{ from, to, groupBy: turnaroundBy }}
          format={(hours) => `${hours} h`}
          series={{ Mean: (row) => row.meanHours, 'Nine in ten within': (row) => row.p90Hours }}
          labelOf={turnaroundBy === 'templateType' ? words : String}
          noteOf={(row) => `${counted(row.decisions, 'decision')}, ${row.breached} late`}
          pageOf={(key) =>
            withQuery('/requests', {
              [turnaroundBy === 'level'
                ? 'waitingAt'
                : turnaroundBy === 'approver'
                  ? 'pendingWith'
                  : 'templateType']: key,
            })
          }
          tools={
            <GroupBy
              label="Group the turnaround"
              value={turnaroundBy}
              options={{ level: 'level', approver: 'approver', templateType: 'kind' }}
              onChange={setTurnaroundBy}
            />
          }
        />
      </div>
    </Page>
  );
}
