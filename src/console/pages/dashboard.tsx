import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { withQuery } from '../api/client.ts';
import type { AmountRow, BudgetRow, TurnaroundRow } from '../api/types.ts';
import type { Bars } from '../charts.ts';
import { month, roughRupees, rupees } from '../format.ts';
import { useApi } from '../hooks/loading.ts';
import { go, usePlace } from '../hooks/location.ts';
import { Filters } from '../parts/filters.tsx';
import { Field } from '../parts/form.tsx';
import { Card, Figures, Page, Table } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';

const MONEY = { axis: roughRupees, exact: rupees };
const HOURS = {
  axis: (hours: number): string => `${hours} h`,
  exact: (hours: number): string => `${hours} h`,
};

function Canvas({ title, bars }: { title: string; bars: Bars }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const drawing = import('../charts.ts').then(
      ({ drawBars }) => canvas.current && drawBars(canvas.current, bars),
    );
    return () => void drawing.then((takeDown) => takeDown?.());
  }, [JSON.stringify(bars)]);
  return (
    <div class="chart">
      <canvas ref={canvas} role="img" aria-label={`${title}. The same figures are in the table below.`} />
    </div>
  );
}

interface KpiProps<Row> {
  title: string;
  path: string;
  series: Record<string, (row: Row) => number>;
  formats?: Bars['formats'];
  labelOf?: (key: string) => string;
  /** The page that lists what is behind a bar. */
  pageOf: (key: string) => string;
}

function Kpi<Row extends { key: string | null }>({
  title,
  path,
  series,
  formats = MONEY,
  labelOf = (key) => key,
  pageOf,
}: KpiProps<Row>): VNode {
  const report = useApi<Row[]>(path);
  useEffect(() => {
    const timer = report.value?.meta?.stale ? setTimeout(report.reload, 2_000) : undefined;
    return () => clearTimeout(timer);
  }, [report.value]);
  const label = ({ key }: Row): string => (key === null ? 'None' : labelOf(key));
  const target = (row: Row | undefined): string | null => (row?.key ? pageOf(row.key) : null);
  const link = (row: Row): ComponentChildren =>
    target(row) ? <a href={`#${target(row) ?? ''}`}>{label(row)}</a> : label(row);
  const each = <T,>(make: (valueOf: (row: Row) => number) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(series).map(([name, valueOf]) => [name, make(valueOf)]));

  return (
    <Card
      title={title}
      tools={report.value?.meta?.stale && <small role="status">Catching up with recent changes…</small>}
    >
      <Loaded from={report}>
        {({ data }) =>
          data.length === 0 ? (
            <Empty>Nothing to show for these filters.</Empty>
          ) : (
            <>
              <Canvas
                title={title}
                bars={{
                  labels: data.map(label),
                  series: each((valueOf) => data.map(valueOf)),
                  formats,
                  onPick: (index) => go(target(data[index]) ?? location.hash),
                }}
              />
              <details>
                <summary>As a table</summary>
                <Table
                  rows={data}
                  columns={{
                    Group: link,
                    ...each(
                      (valueOf) => (row: Row) =>
                        formats === MONEY ? valueOf(row) : formats.exact(valueOf(row)),
                    ),
                  }}
                />
              </details>
            </>
          )
        }
      </Loaded>
    </Card>
  );
}

export function Dashboard(): VNode {
  const { query } = usePlace();
  const { from = '', to = '' } = query;
  const budgetBy = (groupBy: string): string => withQuery('/kpis/budget-vs-actual', { ...query, groupBy });
  const years = useApi<BudgetRow[]>(budgetBy('financialYear'));
  const total = (figure: Exclude<keyof BudgetRow, 'key' | 'name'>): number =>
    (years.value?.data ?? []).reduce((sum, row) => sum + Math.round(row[figure] * 100), 0) / 100;
  const budget = {
    Approved: (row: BudgetRow): number => row.approvedBudget,
    Utilized: (row: BudgetRow): number => row.utilizedBudget,
  };
  const claims = (filters: Record<string, string>): string => withQuery('/claims', { ...query, ...filters });
  const daysOf = (key: string): Record<string, string> => {
    const first = `${key}-01`;
    const last = `${key}-${new Date(Number(key.slice(0, 4)), Number(key.slice(5)), 0).getDate()}`;
    return { from: from > first ? from : first, to: to && to < last ? to : last };
  };
  return (
    <Page title="Dashboard">
      <Filters error={years.error}>
        <Field name="from" label="Opened from" kind="date" />
        <Field name="to" label="Opened to" kind="date" />
        <Field name="region" label="Region" />
        <Field name="state" label="State" />
      </Filters>
      {years.value && (
        <Figures
          of={{
            Claims: total('claims').toLocaleString('en-IN'),
            Approved: total('approvedBudget'),
            Utilized: total('utilizedBudget'),
            Variance: total('variance'),
          }}
        />
      )}
      <div class="grid">
        <Kpi
          title="Budget against actual, by region"
          path={budgetBy('region')}
          series={budget}
          pageOf={(region) => claims({ region })}
        />
        <Kpi
          title="Budget against actual, by month"
          path={budgetBy('month')}
          series={budget}
          labelOf={month}
          pageOf={(key) => claims(daysOf(key))}
        />
        <Kpi<AmountRow>
          title="Spend by category"
          path={withQuery('/kpis/expense-categories', query)}
          series={{ Spent: (row) => row.amount }}
          pageOf={(category) => claims({ category, 'categoryAmount[gt]': '0' })}
        />
        <Kpi<TurnaroundRow>
          title="Turnaround by level, all regions"
          path={withQuery('/kpis/turnaround', { from, to })}
          formats={HOURS}
          pageOf={(waitingAt) => withQuery('/requests', { waitingAt })}
          series={{ Mean: (row) => row.meanHours, 'Nine in ten within': (row) => row.p90Hours }}
        />
      </div>
    </Page>
  );
}
