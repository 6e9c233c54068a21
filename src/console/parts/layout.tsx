import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { rupees, time, words } from '../format.ts';

interface Titled {
  title: string;
  /** Shown beside the title. */
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Page({ title, tools, children }: Titled): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  // Keyboards and screen readers start each page from its heading, as after a page load.
  useEffect(() => {
    document.title = `${title} · Claimflow`;
    heading.current?.focus();
  }, [title]);
  return (
    <>
      <div class="heading">
        <h1 ref={heading} tabIndex={-1}>
          {title}
        </h1>
        <div class="buttons">{tools}</div>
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

const TONES: Record<string, string> = {
  APPROVED: 'good',
  SETTLED: 'good',
  PAID: 'good',
  FAILED: 'bad',
  REJECTED: 'bad',
  DECLINED: 'bad',
  OVERDUE: 'bad',
  PENDING: 'live',
  UNREAD: 'live',
  PAUSED: 'warn',
  CUT: 'warn',
  STAFF_ONLY: 'warn',
  EXPRESS: 'warn',
};

export const Badge = ({ of }: { of: string }): VNode => (
  <span class={`badge ${TONES[of] ?? ''}`}>{words(of)}</span>
);

export const Due = ({ dueAt, breached }: { dueAt: string | null; breached: boolean }): VNode => (
  <>
    {dueAt ? time(dueAt) : '–'} {breached && <Badge of="OVERDUE" />}
  </>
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

/** A cell that is a number is an amount. On a phone each row becomes a card. */
export function Table<Row>({
  rows,
  columns,
}: {
  rows: Row[];
  columns: Record<string, (row: Row) => ComponentChildren>;
}): VNode {
  const fields = Object.entries(columns).map(([label, cellOf]) => ({
    label,
    cellOf,
    kind: rows.some((row) => typeof cellOf(row) === 'number') ? 'money' : '',
  }));
  const shown = (cell: ComponentChildren): ComponentChildren =>
    typeof cell === 'number' ? rupees(cell) : (cell ?? '–');
  return (
    <table>
      <thead>
        <tr>
          {fields.map(({ label, kind }) => (
            <th key={label} scope="col" class={kind}>
              {label}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index}>
            {fields.map(({ label, cellOf, kind }) => (
              <td key={label} data-label={label} class={kind}>
                <div>{shown(cellOf(row))}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export const RequestLink = ({
  requestId,
  title,
  note,
}: {
  requestId: string;
  title: string;
  note: string;
}): VNode => (
  <>
    <a href={`#/requests/${requestId}`}>{title}</a>
    <small>{note}</small>
  </>
);
