import type { VNode } from 'preact';
import { usePages } from '../api/queries.ts';
import { route, type RowOf } from '../api/routes.ts';
import { counted, joined, words } from '../format.ts';
import { Field } from '../forms/fields.tsx';
import { ANY, DayFields, Filters, STATUSES } from '../forms/filters.tsx';
import { OwnFieldFilters } from '../forms/own-field-filters.tsx';
import { PersonField } from '../forms/pickers.tsx';
import { useFilters, type FiltersOf } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { requestsPage } from '../links.ts';
import { Downloads } from '../parts/buttons.tsx';
import { Badge, Due, Named, Page, Tabs } from '../parts/layout.tsx';
import { List, Loaded, Paged } from '../parts/states.tsx';
import { HistoryEntry } from './request/history.tsx';

/** A tab keeps the search and the filters. */
const viewsWith = (filters: FiltersOf<'GET /workflows'>): [string, string][] => [
  [requestsPage(filters), 'All'],
  [requestsPage({ ...filters, view: 'pending' }), 'Waiting for me'],
  [requestsPage({ ...filters, view: 'initiated' }), 'Opened by me'],
  ['/activity', 'Recent activity'],
];

function Status({ status, currentLevel, approvalLevels }: RowOf<'GET /workflows'>): VNode {
  const level = approvalLevels[(currentLevel ?? 0) - 1];
  const awaited = level?.approvers
    .filter(({ userId }) => !level.decidedBy.includes(userId))
    .map(({ displayName }) => displayName);
  return (
    <>
      <Badge of={status} />
      {level && (
        <small>
          {joined(status === 'PENDING' && `Waiting for ${awaited?.join(', ') ?? ''}`, level.levelName)}
        </small>
      )}
    </>
  );
}

const AMOUNTS = {
  Proposed: ({ claim }: RowOf<'GET /workflows'>) => claim?.budgetTracking.proposedBudget || null,
  Approved: ({ claim }: RowOf<'GET /workflows'>) => claim?.budgetTracking.approvedBudget || null,
};

export function AllRequests(): VNode {
  const { view, ...filters } = useFilters<'GET /workflows'>();
  const { isStaff, can, hasDealers } = useMe();
  // Counting can take far longer than a page, so the page does not wait for it.
  const counting = usePages(route('GET /workflows', { ...filters, view, total: true, limit: 1 }));
  return (
    <Page
      title="All requests"
      note={<Loaded from={counting}>{({ total = 0 }) => counted(total, 'request')}</Loaded>}
      tools={
        <>
          {isStaff && can('requests.act') && (
            <a class="button primary" href="#/new-request">
              New request
            </a>
          )}
          <Downloads of={route('GET /workflows/export', { ...filters, view })} />
        </>
      }
    >
      <Tabs label="Views" of={viewsWith(filters)} current={requestsPage({ ...filters, view })} />
      <Filters checkedBy={route('GET /workflows', { limit: 1 })} search="Search by number or title">
        {(field) => (
          <>
            {hasDealers && (
              <Field name={field('templateType')} label="Kind" options={[ANY, 'DEALER_CLAIM', 'CUSTOM']} />
            )}
            <Field name={field('status')} label="Status" options={[ANY, 'DRAFT', ...STATUSES]} />
            <Field name={field('waitingAt')} label="Waiting at level" />
            <PersonField name={field('pendingWith')} label="Waiting for" />
            <DayFields field={field} what="Opened" />
            <Field name={field('priority')} label="Priority" options={[ANY, 'STANDARD', 'EXPRESS']} />
            <OwnFieldFilters field={field} />
            <Field
              name={field('sort')}
              label="Order"
              options={[
                ['', 'Newest first'],
                ['createdAt', 'Oldest first'],
              ]}
            />
            <Field name={field('breached')} label="Overdue only" kind="check" />
          </>
        )}
      </Filters>
      <div class="card">
        <List
          of={route('GET /workflows', { ...filters, view })}
          empty="No request matches."
          keyOf={({ requestId }) => requestId}
          columns={{
            Request: ({ requestId, title, requestNumber, initiator }) => (
              <Named
                name={title}
                to={`/requests/${requestId}`}
                note={joined(requestNumber, initiator.displayName)}
              />
            ),
            Kind: ({ templateType, template, claim }) => (
              <Named name={words(templateType)} note={claim?.dealer.name ?? template?.templateCode} />
            ),
            ...(hasDealers && AMOUNTS),
            Status,
            Due: ({ dueAt }) => dueAt && <Due dueAt={dueAt} />,
          }}
        />
      </div>
    </Page>
  );
}

export const RecentEntries = (): VNode => (
  <Page title="Recent activity">
    <Tabs label="Views" of={viewsWith({})} current="/activity" />
    <div class="card">
      <Paged from={usePages(route('GET /activities'))} empty="Nothing has happened yet.">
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
