import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { day, rupees, sumOf, time, words } from '../format.ts';

interface Titled {
  title: string;
  /** Shown beside the title. */
  tools?: ComponentChildren;
  children?: ComponentChildren;
}

export function Page({ title, note, tools, children }: Titled & { note?: ComponentChildren }): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  // Keyboards and screen readers start each page from its heading, as after a page load.
  useEffect(() => {
    document.title = `${title} · Claimflow`;
    heading.current?.focus({ preventScroll: true });
  }, [title]);
  return (
    <>
      <div class="heading">
        <div>
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {note && <small>{note}</small>}
        </div>
        {tools && <div class="buttons">{tools}</div>}
      </div>
      {children}
    </>
  );
}

export const Card = ({ title, tools, children }: Titled): VNode => (
  <section class="card">
    <div class="heading">
      <h2>{title}</h2>
      {tools && <div class="buttons">{tools}</div>}
    </div>
    {children}
  </section>
);

const TONES: Partial<Record<string, string>> = {
  APPROVED: 'good',
  SETTLED: 'good',
  PAID: 'good',
  DELIVERED: 'good',
  DONE: 'good',
  FAILED: 'bad',
  REJECTED: 'bad',
  DECLINED: 'bad',
  OVERDUE: 'bad',
  DISABLED: 'bad',
  PENDING: 'live',
  UNREAD: 'live',
  AWAITING_INVOICE: 'live',
  AWAITING_CREDIT_NOTE: 'live',
  PAUSED: 'warn',
  STAFF_ONLY: 'warn',
  EXPRESS: 'warn',
  PARTLY_PAID: 'warn',
  PAYS_NOTHING: 'warn',
  IN_A_RUN: 'live',
  AT_THE_BANK: 'live',
};

export const Badge = ({ of, tone = TONES[of] }: { of: string; tone?: string }): VNode => (
  <span class={`badge ${tone ?? ''}`}>{words(of)}</span>
);

export const Due = ({ dueAt }: { dueAt: string | null }): VNode | null =>
  dueAt === null ? null : new Date(dueAt) < new Date() ? (
    <span class="fault">Overdue since {day(dueAt)}</span>
  ) : (
    <>{time(dueAt)}</>
  );

/** Shows labelled figures. A number is shown as an amount. */
export const Figures = ({ of }: { of: Record<string, number | string> }): VNode => (
  <dl class="figures">
    {Object.entries(of).map(([label, value]) => (
      <div key={label}>
        <dt>{label}</dt>
        <dd>{typeof value === 'number' ? rupees(value) : value}</dd>
      </div>
    ))}
  </dl>
);

export type Columns<Row> = Record<string, (row: Row, position: number) => ComponentChildren>;

/** A cell that is a number is an amount. On a phone each row is a block, with its first cell as the heading. */
export function Table<Row>({
  rows,
  columns,
  keyOf = (_row, position) => position,
  totalled,
}: {
  rows: Row[];
  columns: Columns<Row>;
  keyOf?: (row: Row, position: number) => string | number;
  /** The columns whose amounts are added up in a last row. */
  totalled?: string[];
}): VNode {
  const fields = Object.entries(columns).map(([label, cellOf]) => ({
    label,
    cellOf,
    kind:
      label === 'Actions'
        ? 'actions'
        : rows.some((row, position) => typeof cellOf(row, position) === 'number')
          ? 'money'
          : '',
  }));
  const shown = (cell: ComponentChildren): ComponentChildren =>
    typeof cell === 'number' ? rupees(cell) : cell;
  return (
    <table>
      <thead>
        <tr>
          {fields.map(({ label, kind }) => (
            <th key={label} scope="col" class={kind}>
              <span>{label}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, position) => (
          <tr key={keyOf(row, position)}>
            {fields.map(({ label, cellOf, kind }) => (
              <td key={label} data-label={label} class={kind}>
                {shown(cellOf(row, position))}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
      {totalled && (
        <tfoot>
          <tr>
            {fields.map(({ label, cellOf, kind }, position) => (
              <td key={label} data-label={label} class={kind}>
                {totalled.includes(label)
                  ? rupees(sumOf(rows.map((row, index) => Number(cellOf(row, index)))))
                  : position === 0 && 'Total'}
              </td>
            ))}
          </tr>
        </tfoot>
      )}
    </table>
  );
}

/** A name, as a link if it has a page, with a quieter line below it. */
export const Named = ({
  name,
  to,
  note,
}: {
  name: string;
  to?: string | false | null;
  note?: string | null;
}): VNode => (
  <>
    {to ? <a href={`#${to}`}>{name}</a> : name}
    {note && <small>{note}</small>}
  </>
);

export function Tabs({
  label,
  of,
  current,
}: {
  label: string;
  of: [to: string, label: string][];
  current: string;
}): VNode {
  return (
    <nav class="tabs" aria-label={label}>
      {of.map(([to, name]) => (
        <a key={name} href={`#${to}`} aria-current={to === current ? 'page' : undefined}>
          {name}
        </a>
      ))}
    </nav>
  );
}

/**
 * A stacked bar. Each key of `parts` is the CSS class of a colour. Screen readers skip the bar, so the caller must
 * also show its figures as text.
 */
export const Bar = ({ parts, whole }: { parts: Record<string, number>; whole: number }): VNode => (
  <div class="bar" aria-hidden="true">
    {Object.entries(parts).map(([colour, value]) => (
      <span
        key={colour}
        class={colour}
        style={{ width: `${whole > 0 ? (100 * Math.max(0, value)) / whole : 0}%` }}
      />
    ))}
  </div>
);
