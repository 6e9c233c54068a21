import type { VNode } from 'preact';
import { listInWords } from '../api/comma-lists.ts';
import { useApi } from '../api/queries.ts';
import { route, type BodyOf, type DataOf, type RowOf } from '../api/routes.ts';
import { counted, day, joined, rupees } from '../format.ts';
import { Field, type Options } from '../forms/fields.tsx';
import { ANY, Filters, valuesOfQuery } from '../forms/filters.tsx';
import { namesIn } from '../forms/names.ts';
import { OwnFieldFilters } from '../forms/own-field-filters.tsx';
import { PersonField } from '../forms/pickers.tsx';
import { useFilters, type FiltersOf } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { Downloads } from '../parts/buttons.tsx';
import { Badge, Named, Page } from '../parts/layout.tsx';
import { OutletChooser } from '../parts/outlets.tsx';
import { List, Loaded } from '../parts/states.tsx';
import { SEARCH, SharedFilters, Views } from './claim-filters.tsx';
import { NewRun } from './payments/new-run.tsx';

type ClaimRow = RowOf<'GET /dealer-claims'>;

const SORTS: Options = [
  ['', 'Newest first'],
  ['createdAt', 'Oldest first'],
  ['-utilizedBudget', 'Most spent first'],
  ['utilizedBudget', 'Least spent first'],
];

const SINGLE_VALUES = ['q', 'from', 'to', 'dateBasis', 'daysSinceApproval', 'waitingAt', 'daysWaiting'];

/**
 * Turns the page's query into the filter for a payment run. A query holds only text, whereas the filter takes
 * numbers, booleans and lists.
 */
function runFilterOf(
  filters: FiltersOf<'GET /dealer-claims/totals'>,
): BodyOf<'POST /payment-runs'>['filter'] {
  const convert = ([name, value]: [string, unknown]): [string, unknown] => {
    if (name === 'field') return [name, value];
    if (typeof value !== 'string')
      return [
        name,
        Object.fromEntries(Object.entries(value as object).map(([bound, limit]) => [bound, Number(limit)])),
      ];
    if (['overspent', 'breached'].includes(name)) return [name, value === 'true'];
    return [name, SINGLE_VALUES.includes(name) ? value : [value]];
  };
  return Object.fromEntries(Object.entries(valuesOfQuery(filters)).map(convert));
}

const ClaimFilters = (): VNode => (
  <Filters checkedBy={route('GET /dealer-claims', { limit: 1 })} search={SEARCH}>
    {(field) => (
      <>
        <SharedFilters field={field} />
        <Field
          name={namesIn(field('categoryAmount'))('gt')}
          label="In that category over (₹)"
          kind="amount"
        />
        <Field name={namesIn(field('utilizedBudget'))('gt')} label="Spent over (₹)" kind="amount" />
        <Field name={namesIn(field('utilizedBudget'))('lte')} label="Spent up to (₹)" kind="amount" />
        <Field name={namesIn(field('approvedBudget'))('gt')} label="Approved over (₹)" kind="amount" />
        <Field name={namesIn(field('approvedBudget'))('lte')} label="Approved up to (₹)" kind="amount" />
        <Field
          name={field('settlementState')}
          label="Payment"
          options={[ANY, 'NOT_DUE', 'AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE', 'SETTLED']}
        />
        <PersonField name={field('pendingWith')} label="Waiting for" />
        <OwnFieldFilters field={field} templateType="DEALER_CLAIM" />
        <Field name={field('sort')} label="Order" options={SORTS} />
      </>
    )}
  </Filters>
);

const Status = ({
  workflow: { status, breached, waitingFor, levelName },
  settlementState,
  pendingPayment,
}: ClaimRow): VNode => (
  <>
    {pendingPayment ? (
      <>
        <Badge of={pendingPayment.isApproved ? 'AT_THE_BANK' : 'IN_A_RUN'} />
        <small>{pendingPayment.paymentNumber}</small>
      </>
    ) : (
      <Badge of={settlementState === 'NOT_DUE' ? status : settlementState} />
    )}{' '}
    {breached && <Badge of="OVERDUE" />}
    {waitingFor.length > 0 && <small>{joined(`Waiting for ${waitingFor.join(', ')}`, levelName)}</small>}
  </>
);

function totalsInWords(totals: DataOf<'GET /dealer-claims/totals'>, category = ''): string {
  const sums = [
    [totals.proposedBudget, 'proposed'],
    [totals.approvedBudget, 'approved'],
    [totals.utilizedBudget, 'spent'],
    [totals.categoryAmount, `of it on ${listInWords(category)}`],
    [totals.payableAmount, 'payable'],
    [totals.unpaidAmount, 'still to pay'],
    [totals.recoveredAmount || undefined, 'recovered'],
  ] as const;
  const parts = sums.flatMap(([amount, what]) => (amount === undefined ? [] : `${rupees(amount)} ${what}`));
  return `${counted(totals.claims, 'claim')}: ${parts.join(', ')}`;
}

export function Claims(): VNode {
  const { detailed, ...query } = useFilters<'GET /dealer-claims'>() as FiltersOf<'GET /dealer-claims'> & {
    detailed?: string;
  };
  const { sort, ...filters } = query;
  const { can, isStaff, outlets } = useMe();
  const tools = (
    <>
      {can('payments.prepare') && query.settlementState === 'AWAITING_CREDIT_NOTE' && (
        <NewRun opener="Pay these in a run" chosen={{ filter: runFilterOf(filters) }} />
      )}
      <Downloads of={route('GET /dealer-claims/export', query)} />
    </>
  );
  const totals = (
    <Loaded from={useApi(route('GET /dealer-claims/totals', { ...filters, detailed }))}>
      {({ data }) => totalsInWords(data, query.category)}
    </Loaded>
  );
  return (
    <Page title="Claims" tools={tools} note={totals}>
      <OutletChooser />
      <Views />
      <ClaimFilters />
      <div class="card">
        <List
          of={route('GET /dealer-claims', { ...query, withWaiting: true })}
          empty="No claim matches."
          keyOf={({ requestId }) => requestId}
          columns={{
            Claim: ({ requestId, requestNumber, createdAt, workflow }) => (
              <Named
                name={workflow.title}
                to={`/requests/${requestId}`}
                note={joined(requestNumber, day(createdAt))}
              />
            ),
            ...((isStaff || outlets.length > 1) && {
              Dealer: ({ dealer }: ClaimRow) => (
                <Named name={dealer.name} note={joined(dealer.state, dealer.region)} />
              ),
            }),
            Proposed: ({ budgetTracking }) => budgetTracking.proposedBudget || null,
            Approved: ({ budgetTracking }) => budgetTracking.approvedBudget || null,
            Spent: ({ budgetTracking }) => budgetTracking.utilizedBudget || null,
            ...(query.category && {
              [`Spent on ${listInWords(query.category)}`]: ({ categoryAmount }: ClaimRow) => categoryAmount,
            }),
            ...(query.overspent === 'true' && {
              'Over by': ({ budgetTracking }: ClaimRow) => -budgetTracking.variance,
            }),
            Status,
          }}
        />
      </div>
    </Page>
  );
}
