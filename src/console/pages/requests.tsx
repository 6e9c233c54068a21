import type { VNode } from 'preact';
import { withQuery } from '../api/client.ts';
import { usePages } from '../api/queries.ts';
import type { TrailEntry, InboxRow } from '../api/types.ts';
import { joined } from '../format.ts';
import { Field } from '../forms/fields.tsx';
import { ANY, DayFields, Filters, STATUSES } from '../forms/filters.tsx';
import { PersonField } from '../forms/pickers.tsx';
import { usePlace } from '../hooks/location.ts';
import { Badge, Due, Named, Page, Tabs } from '../parts/layout.tsx';
import { List, Paged } from '../parts/states.tsx';
import { HistoryEntry } from './request/history.tsx';

const VIEWS: [string, string][] = [
  ['/requests', 'All'],
  ['/requests?view=pending', 'Waiting for me'],
  ['/requests?view=initiated', 'Opened by me'],
  ['/activity', 'Recent activity'],
];

export function AllRequests(): VNode {
  const { query } = usePlace();
  return (
    <Page
      title="All requests"
      tools={
        <a class="button primary" href="#/new-request">
          New request
        </a>
      }
    >
      <Tabs label="Views" of={VIEWS} current={withQuery('/requests', { view: query.view })} />
      <Filters search="Search by number or title">
        <Field name="templateType" label="Kind" options={[ANY, 'DEALER_CLAIM', 'CUSTOM']} />
        <Field name="status" label="Status" options={[ANY, 'DRAFT', ...STATUSES]} />
        <Field name="waitingAt" label="Waiting at level" />
        <PersonField name="pendingWith" label="Waiting for" />
        <DayFields what="Opened" />
        <Field name="breached" label="Overdue only" kind="check" />
      </Filters>
      <div class="card">
        <List<InboxRow>
          path={withQuery('/workflows', query)}
          empty="No request matches."
          columns={{
            Request: ({ requestId, title, requestNumber, initiator }) => (
              <Named
                name={title}
                to={`/requests/${requestId}`}
                note={joined(requestNumber, initiator.displayName)}
              />
            ),
            Dealer: ({ claim }) => claim?.dealer.name,
            Approved: ({ claim }) => claim?.budgetTracking.approvedBudget || null,
            Status: ({ status, currentLevel, approvalLevels }) => (
              <>
                <Badge of={status} />
                <small>{currentLevel && approvalLevels[currentLevel - 1]?.levelName}</small>
              </>
            ),
            Due: ({ dueAt }) => dueAt && <Due dueAt={dueAt} />,
          }}
        />
      </div>
    </Page>
  );
}

export const RecentEntries = (): VNode => (
  <Page title="Recent activity">
    <Tabs label="Views" of={VIEWS} current="/activity" />
    <div class="card">
      <Paged from={usePages<TrailEntry>('/activities')} empty="Nothing has happened yet.">
        {(entries) => (
          <ol class="feed">
            {entries.map((entry) => (
              <li key={entry.activityId}>
                <div>
                  <a href={`#/requests/${entry.requestId}`}>{entry.title}</a>
                </div>
                <HistoryEntry entry={entry} />
              </li>
            ))}
          </ol>
        )}
      </Paged>
    </div>
  </Page>
);
