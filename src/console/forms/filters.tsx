import type { ComponentChildren, VNode } from 'preact';
import { asApiError, call } from '../api/client.ts';
import { listEntry, listInWords } from '../api/comma-lists.ts';
import { useAll, useApi } from '../api/queries.ts';
import {
  narrowed,
  route,
  withQuery,
  type Address,
  type ParametersOf,
  type RouteName,
} from '../api/routes.ts';
import type { FieldDefinition } from '../api/types.ts';
import { day, fieldName, rupees, words } from '../format.ts';
import { go, usePlace } from '../hooks/location.ts';
import { Opener } from '../parts/dialog.tsx';
import { Loaded } from '../parts/states.tsx';
import { Field, useTyped } from './fields.tsx';
import { Form, type Submission } from './form.tsx';
import type { Values } from './merge.ts';
import type { Having, Namer } from './names.ts';
import type { KnownProps } from './pickers.tsx';

/** A query spells a bound `amount[gt]`, and a form nests it. */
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
  billToGstin: 'Billed to',
  gstin: 'GSTIN',
  pendingWith: 'Waiting for',
  templateType: 'Kind',
  activityType: 'Activity',
  underBudget: 'Budget',
  actorEmail: 'Done by',
  subject: 'About',
  subjectId: 'Only',
  daysSinceApproval: 'Days unpaid',
  dateBasis: 'Counted when',
};

/** These parts of an address have controls of their own, or narrow nothing. */
const NOT_FILTERS = ['q', 'view', 'period', 'detailed'];

function describe(name: string, value: string, ownFields: FieldDefinition[]): string {
  const [, key] = /^field\[(\w+)\]$/.exec(name) ?? [];
  if (key) {
    const { label = fieldName(key) } = ownFields.find((each) => each.key === key) ?? {};
    return `${label}: ${listInWords(value.replace(/^true$/, 'Yes').replace(/^false$/, 'No'))}`;
  }
  const label = FILTER_WORDS[name] ?? words(name.replace(/Code$/, '').replace(/[A-Z]/g, '_$&').toUpperCase());
  if (value === 'true') return label;
  if (name.includes('[')) return `${label}: ${rupees(Number(value))}`;
  if (/^\d{4}-\d\d-\d\d$/.test(value)) return `${label}: ${day(value)}`;
  return `${label}: ${/^(status|priority|settlementState|templateType|subject|kind)$/.test(name) ? words(value) : listInWords(value)}`;
}

type Props<Name extends RouteName> = {
  /** The label of the search box, on a list that has `q`. */
  search?: 'q' extends keyof ParametersOf<Name> ? string : never;
} & (
  | { checkedBy?: never; children?: never }
  | {
      /** Is asked with the filters before the page follows them, so that one which it refuses is marked in the form. */
      checkedBy: Address<Name>;
      children: (field: Namer<ParametersOf<Name>>) => ComponentChildren;
    }
);

/** Any failure but a refused field is left for the page to show. */
export async function checkFilters(address: Address): Promise<void> {
  await call(address).catch((failure: unknown) => {
    if (asApiError(failure).fields.length > 0) throw failure;
  });
}

/** A search box, and the other filters behind one button. They are kept in the address, so a view can be shared. */
export function Filters<Name extends RouteName>({ search, checkedBy, children }: Props<Name>): VNode {
  const { path, query } = usePlace();
  const values = valuesOfQuery(query);
  const { data: templates = [] } = useAll(route('GET /template-fields'), { isOff: !values.field });
  const ownFields = templates
    .filter(({ templateCode }) => !query.templateCode || listEntry(templateCode) === query.templateCode)
    .flatMap(({ fields }) => fields);
  async function narrow({ body }: Submission<unknown>, checker?: Address): Promise<undefined> {
    const given = Object.fromEntries(
      Object.entries(body as Values).map(([name, value]) => [name, value === false ? null : value]),
    );
    if (checker) await checkFilters(narrowed(checker, given));
    go(withQuery(path, { ...values, ...given }));
  }
  return (
    <div class="toolbar">
      {search && (
        <search aria-label={search}>
          <Form<{ q: string }> key={query.q} editing={{ q: query.q }} isHarmless submit={narrow}>
            {(field) => <Field name={field('q')} label={search} isBare />}
          </Form>
        </search>
      )}
      {children && (
        <Opener label="Filter">
          <Form<ParametersOf<Name>>
            initial={values as object}
            label="Show"
            isHarmless
            submit={(submission) => narrow(submission, checkedBy)}
          >
            {(field) => <div class="fields">{children(field)}</div>}
          </Form>
        </Opener>
      )}
      {Object.entries(query)
        .filter(([name]) => !NOT_FILTERS.includes(name))
        .map(([name, value]) => (
          <a key={name} class="chip" href={`#${withQuery(path, { ...query, [name]: null })}`}>
            {describe(name, value, ownFields)} <span aria-hidden="true">×</span>
            <span class="unseen">, remove</span>
          </a>
        ))}
    </div>
  );
}

export const DayFields = ({ field, what = '' }: Having<'from' | 'to'> & { what?: string }): VNode => (
  <>
    <Field name={field('from')} label={what ? `${what} from` : 'From'} kind="date" />
    <Field name={field('to')} label={what ? `${what} to` : 'To'} kind="date" />
  </>
);

interface KnownFilterProps extends KnownProps {
  /** Lets any other value be typed too. It is for lists that may lack a rare value. */
  isOpenEnded?: boolean;
}

/** A list filter that offers the values in use. One that holds a comma is sent as one value, and not as a list. */
export function KnownFilter({ among, isOpenEnded, ...field }: KnownFilterProps): VNode {
  const chosen = useTyped(field.name);
  return (
    <Loaded from={useApi(route('GET /filter-values'))}>
      {({ data: { [among]: known } }) => {
        const sentAs = (typed: string): string =>
          known.some((value) => value.toLowerCase() === typed.toLowerCase()) ? listEntry(typed) : typed;
        if (isOpenEnded) return <Field {...field} sentAs={sentAs} suggestions={known} />;
        const values = new Set([
          ...known.map((value) => (listEntry(value) === chosen ? chosen : value)),
          chosen,
        ]);
        const options = [...values]
          .filter(Boolean)
          .map((value): [string, string] => [value, listInWords(value)]);
        return <Field {...field} sentAs={sentAs} options={[ANY, ...options]} />;
      }}
    </Loaded>
  );
}

export const ANY: [string, string] = ['', 'Any'];
export const DATE_BASES: [string, string][] = [
  ['', 'Opened'],
  ['approved', 'Approved'],
  ['settled', 'Settled'],
];
export const STATUSES = ['PENDING', 'PAUSED', 'APPROVED', 'REJECTED', 'CANCELLED'];
