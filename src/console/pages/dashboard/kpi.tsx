import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApi, type Loading } from '../../api/queries.ts';
import type { Address, AnswerOf, FileName, RouteName } from '../../api/routes.ts';
import { roughRupees } from '../../format.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Bar, Card, Named } from '../../parts/layout.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';

type KpiName = Exclude<RouteName & `GET /kpis/${string}`, FileName>;

/** A report that is behind recent changes is read again until it has caught up. */
export const useKpi = <Name extends KpiName>(address: Address<Name>): Loading<AnswerOf<Name>> =>
  useApi(address, { pollMs: ({ meta }) => meta.stale && 2_000 });

export const CatchingUp = ({ meta }: { meta: { stale: boolean } }): VNode | null =>
  meta.stale ? <small role="status">Catching up with recent changes…</small> : null;

const BARS_AT_FIRST = 8;
const COLOURS = ['first', 'second'];

interface KpiProps<Row> {
  title: string;
  report: Loading<{ data: Row[]; meta: { stale: boolean } }>;
  file: Address<FileName>;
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
export function Kpi<Row extends { key: string | null; name?: string | null }>({
  title,
  report,
  file,
  series,
  format = roughRupees,
  noteOf,
  labelOf = String,
  pageOf,
  order,
  tools,
}: KpiProps<Row>): VNode {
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
          <Downloads look="quiet" of={file} />
        </>
      }
    >
      <Loaded from={report}>
        {({ meta }) =>
          rows.length === 0 ? (
            <Empty>
              {meta.stale ? 'Catching up with recent changes…' : 'Nothing to show for these filters.'}
            </Empty>
          ) : (
            <>
              <small class="legend">
                {Object.keys(series).map((name, position) => (
                  <span key={name}>
                    <i class={COLOURS[position]} /> {name}
                  </span>
                ))}
              </small>
              <CatchingUp meta={meta} />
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

export function GroupBy({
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
