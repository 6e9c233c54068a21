import type { VNode } from 'preact';
import { download, withQuery } from '../api/client.ts';
import type { ClaimRow, ClaimTotals } from '../api/types.ts';
import { day, words } from '../format.ts';
import { useApi, usePages } from '../hooks/loading.ts';
import { usePlace } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { choices, Filters, STATUSES } from '../parts/filters.tsx';
import { Field } from '../parts/form.tsx';
import { Badge, Figures, Page, RequestLink, Table } from '../parts/layout.tsx';
import { DealerField } from '../parts/people-fields.tsx';
import { Act, Paged } from '../parts/states.tsx';

const SORTS: [string, string][] = [
  ['', 'Newest first'],
  ['createdAt', 'Oldest first'],
  ['-utilizedBudget', 'Most utilized first'],
  ['utilizedBudget', 'Least utilized first'],
];

function ClaimFilters(): VNode {
  return (
    <>
      {!useMe().isDealer && (
        <>
          <Field name="region" label="Region" />
          <Field name="state" label="State" />
          <DealerField name="dealerCode" label="Dealer code" />
        </>
      )}
      <Field name="activityType" label="Activity type" />
      <Field name="category" label="Expense category" />
      <Field name="categoryAmount[gt]" label="In that category over (₹)" kind="amount" />
      <Field name="utilizedBudget[gt]" label="Utilized over (₹)" kind="amount" />
      <Field name="utilizedBudget[lte]" label="Utilized up to (₹)" kind="amount" />
      <Field name="approvedBudget[gt]" label="Approved over (₹)" kind="amount" />
      <Field name="status" label="Status" options={choices('Any', ...STATUSES)} />
      <Field
        name="settlementState"
        label="Settlement"
        options={choices('Any', 'NOT_DUE', 'AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE', 'SETTLED')}
      />
      <Field name="pendingWith" label="Waiting for (e-mail or me)" />
      <Field name="from" label="Opened from" kind="date" />
      <Field name="to" label="Opened to" kind="date" />
      <Field name="sort" label="Order" options={SORTS} />
      <Field name="breached" label="Overdue only" kind="check" />
    </>
  );
}

export function Claims(): VNode {
  const { query } = usePlace();
  const claims = usePages<ClaimRow>(withQuery('/dealer-claims', query));
  const totals = useApi<ClaimTotals>(withQuery('/dealer-claims/totals', { ...query, sort: null })).value
    ?.data;
  const exportAs = (format: string): VNode => (
    <Act work={() => download(withQuery('/dealer-claims/export', { ...query, format }))}>
      Export {format.toUpperCase()}
    </Act>
  );
  return (
    <Page
      title="Claims"
      tools={
        <>
          {exportAs('csv')}
          {exportAs('xlsx')}
        </>
      }
    >
      <Filters error={claims.error}>
        <ClaimFilters />
      </Filters>
      {totals && (
        <Figures
          of={{
            Claims: totals.claims.toLocaleString('en-IN'),
            Approved: totals.approvedBudget,
            Utilized: totals.utilizedBudget,
          }}
        />
      )}
      <div class="card">
        <Paged from={claims} empty="No claim matches.">
          {(rows) => (
            <Table
              rows={rows}
              columns={{
                Claim: ({ requestId, requestNumber, createdAt, workflow }) => (
                  <RequestLink
                    requestId={requestId}
                    title={workflow.title}
                    note={`${requestNumber} · ${day(createdAt)}`}
                  />
                ),
                Dealer: ({ dealer }) => (
                  <>
                    {dealer.name}
                    <small>{[dealer.state, dealer.region].filter(Boolean).join(', ')}</small>
                  </>
                ),
                Approved: ({ budgetTracking }) => budgetTracking.approvedBudget,
                Utilized: ({ budgetTracking }) => budgetTracking.utilizedBudget,
                Status: ({ workflow, settlementState }) => (
                  <>
                    <Badge of={workflow.status} /> {workflow.breached && <Badge of="OVERDUE" />}
                    {settlementState !== 'NOT_DUE' && <small>{words(settlementState)}</small>}
                  </>
                ),
              }}
            />
          )}
        </Paged>
      </div>
    </Page>
  );
}
