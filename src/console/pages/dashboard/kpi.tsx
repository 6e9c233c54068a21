import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApi, type Loading } from '../../api/queries.ts';
import type { Address, AnswerOf, FileName, RouteName } from '../../api/routes.ts';
import { roughRupees, rupees } from '../../format.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Card, Named, Table } from '../../parts/layout.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Bars, Columns, type Series } from './charts.tsx';

type KpiName = Exclude<RouteName & `GET /kpis/${string}`, FileName>;

/** A report that is behind recent changes is read again until it has caught up. */
const pollMs = ({ meta }: { meta: { stale: boolean } }): number | false => meta.stale && 2_000;

export const useKpi = <Name extends KpiName>(address: Address<Name>): Loading<AnswerOf<Name>> =>
  useApi(address, { pollMs });

export interface Report<Row> {
  data: Row[];
  meta: { stale: boolean };
}

const NO_REPORT = {
  data: { data: [], meta: { stale: false } },
  error: null,
  dataUpdatedAt: Infinity,
  refetch: () => null,
};

/** Reads a report that the view may not have, such as that of the period before. It is empty if it is not wanted. */
export function useKpiIf<Name extends KpiName>(
  isWanted: boolean,
  address: Address<Name>,
): Loading<AnswerOf<Name>> {
  const report = useApi(address, { isOff: !isWanted, pollMs });
  return isWanted ? report : (NO_REPORT as unknown as Loading<AnswerOf<Name>>);
}

/** Makes the rows of one card from several reports. They are stale if any of those is. */
export const merged = <Reports extends Report<unknown>[], Row>(
  reports: Loading<Reports>,
  rowsOf: (reports: Reports) => Row[],
): Loading<Report<Row>> => ({
  ...reports,
  data: reports.data && {
    data: rowsOf(reports.data),
    meta: { stale: reports.data.some(({ meta }) => meta.stale) },
  },
});

export const CatchingUp = ({ meta }: { meta: { stale: boolean } }): VNode | null =>
  meta.stale ? <small role="status">Catching up with recent changes…</small> : null;

/** How a figure is written in a table, and in a chart, which has less room. */
export interface Unit {
  exact: (value: number) => string;
  rough: (value: number) => string;
}

const unitOf = (exact: Unit['exact'], rough = exact): Unit => ({ exact, rough });

export const MONEY = unitOf(rupees, roughRupees);
export const COUNT = unitOf((count) => count.toLocaleString('en-IN'));
export const HOURS = unitOf((hours) => `${hours} h`);

/** A column of a card's table. With a `colour` it is drawn in the chart too. */
export interface Figure<Row> extends Partial<Pick<Series, 'colour' | 'isLine'>> {
  of: (row: Row) => number;
  /** By default it is money. */
  unit?: Unit;
  /** The page that lists what makes it up. */
  pageOf?: (row: Row) => string;
}

/** Nothing lies behind a zero, so it is no link. */
export const Linked = ({ value, unit = MONEY, to }: { value: number; unit?: Unit; to?: string }): VNode => (
  <Named name={unit.exact(value)} to={value !== 0 && to} />
);

export const largestFirst = <Row,>(rows: Row[], valueOf: (row: Row) => number): Row[] =>
  rows.toSorted((one, other) => valueOf(other) - valueOf(one));

const BARS = 8;
const ROWS_AT_FIRST = 25;

interface KpiProps<Row> {
  title: string;
  note?: ComponentChildren;
  report: Loading<Report<Row>>;
  file: Address<FileName>;
  /** The heading of the table's first column. */
  heading: string;
  labelOf: (row: Row) => string;
  /** More about a row, shown below its label in the table. */
  noteOf?: (row: Row) => string;
  figures: Record<string, Figure<Row>>;
  /** By default the first rows are drawn as bars, side by side. */
  shape?: 'stacks' | 'columns';
  empty?: string;
  tools?: ComponentChildren;
}

function Drawing<Row>({ title, labelOf, figures, shape, rows }: KpiProps<Row> & { rows: Row[] }): VNode {
  const shown = shape === 'columns' ? rows : rows.slice(0, BARS);
  const drawn = Object.entries(figures).filter(([, { colour }]) => colour);
  const props = {
    title,
    labels: shown.map(labelOf),
    format: (drawn[0]?.[1].unit ?? MONEY).rough,
    series: drawn.map(([name, { of, pageOf, colour = '', isLine }]) => ({
      name,
      colour,
      isLine,
      values: shown.map((row) => ({ value: of(row), to: of(row) === 0 ? undefined : pageOf?.(row) })),
    })),
  };
  return (
    <>
      {shape === 'columns' ? <Columns {...props} /> : <Bars {...props} isStacked={shape === 'stacks'} />}
      {shown.length < rows.length && <small>The chart shows the first {BARS}. The table has more.</small>}
    </>
  );
}

function FigureTable<Row>({
  heading,
  labelOf,
  noteOf,
  figures,
  rows,
}: KpiProps<Row> & { rows: Row[] }): VNode {
  const [count, setCount] = useState(ROWS_AT_FIRST);
  const columns = Object.entries(figures).map(
    ([name, { of, unit, pageOf }]) =>
      [name, (row: Row) => <Linked value={of(row)} unit={unit} to={pageOf?.(row)} />] as const,
  );
  return (
    <div class="figure-table">
      <Table
        rows={rows.slice(0, count)}
        columns={{
          [heading]: (row) => <Named name={labelOf(row)} note={noteOf?.(row)} />,
          ...Object.fromEntries(columns),
        }}
      />
      {rows.length > count && (
        <p class="more">
          <button class="quiet" onClick={() => setCount(count * 4)}>
            Show more of {rows.length}
          </button>
        </p>
      )}
    </div>
  );
}

/** A chart, with a table of its exact figures behind it. Each bar and each figure leads to what makes it up. */
export function Kpi<Row>(props: KpiProps<Row>): VNode {
  const { title, note, report, file, figures, tools, empty = 'Nothing in this period.' } = props;
  const isBlank = (row: Row): boolean => Object.values(figures).every(({ of }) => of(row) === 0);
  return (
    <Card title={title} tools={tools}>
      {note && <small class="note">{note}</small>}
      <Loaded from={report}>
        {({ data: rows, meta }) =>
          rows.every(isBlank) ? (
            <Empty>{meta.stale ? 'Catching up with recent changes…' : empty}</Empty>
          ) : (
            <>
              <CatchingUp meta={meta} />
              <Drawing {...props} rows={rows} />
              <details>
                <summary>
                  Table<span class="unseen">: {title}</span>
                </summary>
                <FigureTable {...props} rows={rows} />
              </details>
            </>
          )
        }
      </Loaded>
      <div class="buttons exports">
        <Downloads look="quiet" of={file} />
      </div>
    </Card>
  );
}

export function Choice({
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
