import type { VNode } from 'preact';
import { withQuery } from '../api/client.ts';
import type { InboxRow } from '../api/types.ts';
import { usePages, type Pages } from '../hooks/loading.ts';
import { usePlace } from '../hooks/location.ts';
import { choices, Filters, STATUSES } from '../parts/filters.tsx';
import { Field } from '../parts/form.tsx';
import { Badge, Due, Page, RequestLink, Table } from '../parts/layout.tsx';
import { Paged } from '../parts/states.tsx';

function Openers(): VNode {
  return (
    <>
      <a class="button" href="#/new-request">
        New request
      </a>
      <a class="button primary" href="#/new-claim">
        New claim
      </a>
    </>
  );
}

/** Gives what was spent once that is known, and until then what was proposed. */
const amountOf = ({ claim }: InboxRow): number | null =>
  (claim && (claim.budgetTracking.utilizedBudget || claim.budgetTracking.proposedBudget)) || null;

const RequestList = ({ from, empty }: { from: Pages<InboxRow>; empty: string }): VNode => (
  <div class="card">
    <Paged from={from} empty={empty}>
      {(rows) => (
        <Table
          rows={rows}
          columns={{
            Request: (row) => (
              <RequestLink {...row} note={`${row.requestNumber} · ${row.initiator.displayName}`} />
            ),
            Dealer: ({ claim }) =>
              claim && (
                <>
                  {claim.dealer.name}
                  <small>{claim.dealer.code}</small>
                </>
              ),
            Amount: amountOf,
            Status: ({ status, currentLevel, approvalLevels }) => (
              <>
                <Badge of={status} />
                <small>{currentLevel && approvalLevels[currentLevel - 1]?.levelName}</small>
              </>
            ),
            Due: (row) => <Due {...row} />,
          }}
        />
      )}
    </Paged>
  </div>
);

export const Inbox = (): VNode => (
  <Page title="Inbox" tools={<Openers />}>
    <RequestList from={usePages('/workflows?view=pending')} empty="Nothing is waiting for you." />
  </Page>
);

export function AllRequests(): VNode {
  const requests = usePages<InboxRow>(withQuery('/workflows', usePlace().query));
  return (
    <Page title="All requests" tools={<Openers />}>
      <Filters error={requests.error}>
        <Field name="q" label="Number or title" />
        <Field
          name="view"
          label="Whose"
          options={[
            ['', 'All that I can see'],
            ['initiated', 'Opened by me'],
          ]}
        />
        <Field name="templateType" label="Kind" options={choices('Both kinds', 'DEALER_CLAIM', 'CUSTOM')} />
        <Field name="status" label="Status" options={choices('Any', 'DRAFT', ...STATUSES)} />
        <Field name="waitingAt" label="Waiting at level" />
        <Field name="breached" label="Overdue only" kind="check" />
      </Filters>
      <RequestList from={requests} empty="No request matches." />
    </Page>
  );
}
