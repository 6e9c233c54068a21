import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withQuery } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { ClaimRow, ClaimTotals, LineRow } from '../api/types.ts';
import { counted, day, joined, rupees } from '../format.ts';
import { Field, type Options } from '../forms/fields.tsx';
import { ANY, DayFields, Filters, STATUSES, valuesOfQuery } from '../forms/filters.tsx';
import { fieldError, Form, type Submission, type Values } from '../forms/form.tsx';
import { DealerField, PersonField } from '../forms/pickers.tsx';
import { usePlace } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { useStored } from '../hooks/stored.ts';
import { Opener } from '../parts/dialog.tsx';
import { Badge, Named, Page, Tabs } from '../parts/layout.tsx';
import { Act, Downloads, List } from '../parts/states.tsx';
import { NewRun } from './payments/new-run.tsx';

type SavedView = [to: string, label: string];

const USUAL_VIEWS: SavedView[] = [
  ['/claims', 'All'],
  ['/claims?status=PENDING', 'In progress'],
  ['/claims?overspent=true', 'Overspent'],
  ['/claims?breached=true', 'Overdue'],
  ['/claims?settlementState=AWAITING_INVOICE', 'To invoice'],
  ['/claims?settlementState=AWAITING_CREDIT_NOTE', 'To be paid'],
  ['/cost-items', 'Single lines'],
];

const SORTS: Options = [
  ['', 'Newest first'],
  ['createdAt', 'Oldest first'],
  ['-utilizedBudget', 'Most spent first'],
  ['utilizedBudget', 'Least spent first'],
];

/** A saved view is an address with a name. It is kept in this browser. */
function Views(): VNode {
  const { path, query } = usePlace();
  const stored = useStored<SavedView[]>('views', 'claims');
  const [saved, setSaved] = useState(() => stored.get() ?? []);
  const current = withQuery(path, query);
  const others = saved.filter(([to]) => to !== current);
  function keep(views: SavedView[], done: string): Promise<string> {
    stored.set(views);
    setSaved(views);
    return Promise.resolve(done);
  }
  const save = ({ body: { name } }: Submission): Promise<string> =>
    typeof name === 'string'
      ? keep([...others, [current, name]], 'The view is saved')
      : Promise.reject(fieldError('name', 'is required'));
  return (
    <div class="heading">
      <Tabs label="Views" of={[...USUAL_VIEWS, ...saved]} current={current} />
      {others.length < saved.length ? (
        <Act look="quiet" done="The view is removed" work={() => keep(others, '')}>
          Remove this view
        </Act>
      ) : (
        !USUAL_VIEWS.some(([to]) => to === current) && (
          <Opener look="quiet" label="Save this view">
            <Form label="Save" submitsOnEnter submit={save}>
              <Field name="name" label="Name" />
            </Form>
          </Opener>
        )
      )}
    </div>
  );
}

const SharedFilters = (): VNode => (
  <>
    {!useMe().isDealer && (
      <>
        <Field name="region" label="Region" />
        <Field name="state" label="State" />
        <DealerField name="dealerCode" label="Dealer" />
      </>
    )}
    <Field name="activityType" label="Activity" />
    <Field name="programmeCode" label="Programme code" />
    <Field name="underBudget" label="Budget code" />
    <Field name="status" label="Status" options={[ANY, ...STATUSES]} />
    <DayFields what="Opened" />
    <Field name="category" label="Category" />
  </>
);

const SEARCH = 'Search by dealer, title or number';

/**
 * Turns the page's query into the filter for a payment run. A query holds only text, whereas the filter takes
 * numbers, booleans and lists.
 */
function runFilterOf({ sort, ...query }: Record<string, string>): Values {
  const convert = ([name, value]: [string, unknown]): [string, unknown] => {
    if (typeof value !== 'string')
      return [
        name,
        Object.fromEntries(Object.entries(value as object).map(([bound, limit]) => [bound, Number(limit)])),
      ];
    return [
      name,
      ['overspent', 'breached'].includes(name)
        ? value === 'true'
        : ['q', 'from', 'to'].includes(name)
          ? value
          : value.split(','),
    ];
  };
  return Object.fromEntries(Object.entries(valuesOfQuery(query)).map(convert));
}

export function Claims(): VNode {
  const { query } = usePlace();
  const { isManager, isDealer } = useMe();
  const totals = useApi<ClaimTotals>(withQuery('/dealer-claims/totals', { ...query, sort: null })).data?.data;
  const tools = (
    <>
      {isManager && query.settlementState === 'AWAITING_CREDIT_NOTE' && (
        <NewRun opener="Pay these in a run" chosen={{ filter: runFilterOf(query) }} />
      )}
      <Downloads path={withQuery('/dealer-claims/export', query)} />
    </>
  );
  return (
    <Page
      title="Claims"
      tools={tools}
      note={
        totals
          ? `${counted(totals.claims, 'claim')}: ${rupees(totals.approvedBudget)} approved, ${rupees(totals.utilizedBudget)} spent`
          : '…'
      }
    >
      <Views />
      <Filters search={SEARCH}>
        <SharedFilters />
        <Field name="categoryAmount.gt" label="In that category over (₹)" kind="amount" />
        <Field name="utilizedBudget.gt" label="Spent over (₹)" kind="amount" />
        <Field name="utilizedBudget.lte" label="Spent up to (₹)" kind="amount" />
        <Field name="approvedBudget.gt" label="Approved over (₹)" kind="amount" />
        <Field name="approvedBudget.lte" label="Approved up to (₹)" kind="amount" />
        <Field
          name="settlementState"
          label="Payment"
          options={[ANY, 'NOT_DUE', 'AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE', 'SETTLED']}
        />
        <PersonField name="pendingWith" label="Waiting for" />
        <Field name="sort" label="Order" options={SORTS} />
      </Filters>
      <div class="card">
        <List<ClaimRow>
          path={withQuery('/dealer-claims', query)}
          empty="No claim matches."
          columns={{
            Claim: ({ requestId, requestNumber, createdAt, workflow }) => (
              <Named
                name={workflow.title}
                to={`/requests/${requestId}`}
                note={joined(requestNumber, day(createdAt))}
              />
            ),
            ...(!isDealer && {
              Dealer: ({ dealer }: ClaimRow) => (
                <Named name={dealer.name} note={joined(dealer.state, dealer.region)} />
              ),
            }),
            Approved: ({ budgetTracking }) => budgetTracking.approvedBudget || null,
            Spent: ({ budgetTracking }) => budgetTracking.utilizedBudget || null,
            ...(query.overspent === 'true' && {
              'Over by': ({ budgetTracking }: ClaimRow) => -budgetTracking.variance,
            }),
            Status: ({ workflow, settlementState }) => (
              <>
                <Badge of={settlementState === 'NOT_DUE' ? workflow.status : settlementState} />{' '}
                {workflow.breached && <Badge of="OVERDUE" />}
              </>
            ),
          }}
        />
      </div>
    </Page>
  );
}

export function CostItems(): VNode {
  const { query } = usePlace();
  return (
    <Page
      title="Single lines"
      tools={<Downloads path={withQuery('/cost-items/export', query)} />}
      note={query.kind === 'COMPLETION' ? 'As they were spent' : 'As they were proposed'}
    >
      <Views />
      <Filters search={SEARCH}>
        <Field
          name="kind"
          label="Lines"
          options={[
            ['', 'Proposed'],
            ['COMPLETION', 'Spent'],
          ]}
        />
        <SharedFilters />
        <Field name="amount.gt" label="Over (₹)" kind="amount" />
      </Filters>
      <div class="card">
        <List<LineRow>
          path={withQuery('/cost-items', query)}
          empty="No line matches."
          columns={{
            Item: ({ itemDescription, requestId, requestNumber }) => (
              <Named name={itemDescription} to={`/requests/${requestId}`} note={requestNumber} />
            ),
            Dealer: ({ dealer }) => dealer.name,
            Category: ({ category }) => category,
            Amount: ({ amount }) => amount,
          }}
        />
      </div>
    </Page>
  );
}
