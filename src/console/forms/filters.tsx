import type { ComponentChildren, VNode } from 'preact';
import { withQuery } from '../api/client.ts';
import { rupees, words } from '../format.ts';
import { go, usePlace } from '../hooks/location.ts';
import { Opener } from '../parts/dialog.tsx';
import { Field } from './fields.tsx';
import { Form, type Submission, type Values } from './form.tsx';

/** A form nests `amount.gt`, and a query spells it `amount[gt]`. */
function queryOf(body: Values): Record<string, string> {
  const textOf = (value: unknown): string =>
    typeof value === 'string' || typeof value === 'number' || value === true ? String(value) : '';
  return Object.fromEntries(
    Object.entries(body).flatMap(([name, value]): [string, string][] =>
      typeof value === 'object' && value !== null
        ? Object.entries(value).map(([bound, limit]) => [`${name}[${bound}]`, textOf(limit)])
        : [[name, textOf(value)]],
    ),
  );
}

export function valuesOfQuery(query: Record<string, string>): Values {
  const values: Values = {};
  for (const [key, value] of Object.entries(query)) {
    const [name = '', bound] = key.split(/[[\]]/);
    values[name] = bound ? { ...(values[name] as object), [bound]: value } : value;
  }
  return values;
}

const FILTER_WORDS: Partial<Record<string, string>> = {
  'utilizedBudget[gt]': 'Spent over',
  'utilizedBudget[lte]': 'Spent up to',
  'approvedBudget[gt]': 'Approved over',
  'approvedBudget[lte]': 'Approved up to',
  'categoryAmount[gt]': 'In it over',
  'amount[gt]': 'Over',
  settlementState: 'Payment',
  breached: 'Overdue',
  pendingWith: 'Waiting for',
  templateType: 'Kind',
};

function describe(name: string, value: string): string {
  const label = FILTER_WORDS[name] ?? words(name.replace(/Code$/, '').replace(/[A-Z]/g, '_$&').toUpperCase());
  return value === 'true'
    ? label
    : `${label}: ${name.includes('[') ? rupees(Number(value)) : /status|State|templateType/.test(name) ? words(value) : value}`;
}

/** A search box, and the other filters behind one button. They are kept in the address, so a view can be shared. */
export function Filters({ search, children }: { search?: string; children?: ComponentChildren }): VNode {
  const { path, query } = usePlace();
  function narrow({ body }: Submission): Promise<string> {
    go(withQuery(path, { ...query, ...queryOf(body) }));
    return Promise.resolve('');
  }
  return (
    <div class="toolbar">
      {search && (
        <search aria-label={search}>
          <Form key={query.q} initial={{ q: query.q }} submitsOnEnter submit={narrow}>
            <Field name="q" label={search} isBare />
          </Form>
        </search>
      )}
      {children && (
        <Opener label="Filter">
          <Form initial={valuesOfQuery(query)} label="Show" submitsOnEnter submit={narrow}>
            <div class="fields">{children}</div>
          </Form>
        </Opener>
      )}
      {Object.entries(query)
        .filter(([name]) => name !== 'q')
        .map(([name, value]) => (
          <a key={name} class="chip" href={`#${withQuery(path, { ...query, [name]: null })}`}>
            {describe(name, value)} <span aria-hidden="true">×</span>
            <span class="unseen">, remove</span>
          </a>
        ))}
    </div>
  );
}

export const DayFields = ({ what = '' }: { what?: string }): VNode => (
  <>
    <Field name="from" label={what ? `${what} from` : 'From'} kind="date" />
    <Field name="to" label={what ? `${what} to` : 'To'} kind="date" />
  </>
);

export const ANY: [string, string] = ['', 'Any'];
export const STATUSES = ['PENDING', 'PAUSED', 'APPROVED', 'REJECTED', 'CANCELLED'];
