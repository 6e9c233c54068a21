import type { Document } from 'mongodb';
import { type RequestStatus } from '../../../models/vocabulary.ts';
import { actingIds, ownIds } from '../../domain/access/outlets.ts';
import { rolesMetBy } from '../../domain/access/permissions.ts';
import { isBroad, scopeOf } from '../../domain/access/scope.ts';
import type { Claim } from '../../domain/claims/claim.ts';
import { isStaff, type User } from '../../domain/people/user.ts';
import type { Page, PageRequest, WorkflowFilter, WorkflowSort } from '../../domain/queries.ts';
import { searchPatternOf, spellingsOf } from '../../domain/text.ts';
import { NAMED } from '../../domain/warnings.ts';
import type { Backlog } from '../../domain/workflows/cover.ts';
import { RUNNING_STATUSES, type Workflow } from '../../domain/workflows/workflow.ts';
import { ALL_IDS, idsWithinSpan } from '../blocks/spans.ts';
import { spansWithText } from '../blocks/text.ts';
import { findClaimsForLists } from '../claims/load.ts';
import type { Db } from '../database/db.ts';
import { anyOf, idsIn } from '../database/filters.ts';
import { pageOf } from '../database/paging.ts';
import { breachFilter } from '../requests/breach.ts';
import { EXPRESS, facets, fieldFacets, hasFacetAmong } from '../requests/facets.ts';
import { scopeFilter } from '../requests/scope.ts';

export interface InboxRow {
  workflow: Workflow;
  claim: Claim | null;
}

type StatusFilter = Pick<WorkflowFilter, 'statuses' | 'breach' | 'waitingAt'>;

/**
 * Only a running request has a current level or a deadline. So a filter on either also gets a condition on the
 * status, which lets an index leave out all other requests.
 */
const wantsRunning = ({ breach, waitingAt }: StatusFilter): boolean =>
  breach?.breached === true || waitingAt !== undefined;

const statusesOf = (filter: StatusFilter): RequestStatus[] | undefined =>
  wantsRunning(filter)
    ? RUNNING_STATUSES.filter((status) => filter.statuses?.includes(status) ?? true)
    : filter.statuses;

/** An inbox leaves out what its owner may not decide. This is the rule of `isFitFor`, as a filter. */
export const isFitFilter = (user: User): Document => ({
  'task.barredIds': { $nin: ownIds(user) },
  'task.requiredRole': { $in: rolesMetBy(user).flatMap((role) => (role === 'USER' ? [role, null] : role)) },
  ...(!isStaff(user) && { 'task.needsStaff': false }),
});

/** Gives lists of facets. A request must have one facet of each list. */
function listsOf(
  { view, actor, pendingWithIds, templateTypes }: WorkflowFilter,
  statuses?: RequestStatus[],
): string[][] {
  const scope = scopeOf(actor);
  const narrowed = pendingWithIds ? [facets('pending', pendingWithIds)] : [];
  if (view === 'pending')
    return [facets('pending', [...actingIds(actor), ...actor.coveringFor]), ...narrowed];
  if (view === 'initiated') return [facets('initiator', [actor.userId]), ...narrowed];
  // A draft waits for nobody, so whoever sees all other requests sees every one that waits for someone.
  if (scope.claimsIn === 'ALL' && scope.seesCustom && pendingWithIds) return narrowed;
  return [scopeFilter(scope, templateTypes, statuses).workflows, ...narrowed];
}

/** Gives the lists that the caller asked for by a value, with the likeliest to be short first. */
const askedListsOf = ({
  externalIds,
  wantedFields = [],
  priorities,
  templateCodes,
}: WorkflowFilter): string[][] => [
  ...(externalIds ? [facets('external', externalIds)] : []),
  ...wantedFields.map(([key, values]) => fieldFacets(key, values)),
  ...(priorities?.includes('STANDARD') === false ? [[EXPRESS]] : []),
  ...(templateCodes ? [facets('template', templateCodes)] : []),
];

/** True if the caller's lists hold many requests that do not name one person. */
const spansMany = ({ view, actor, pendingWithIds }: WorkflowFilter): boolean =>
  view === 'all' && isBroad(scopeOf(actor)) && !pendingWithIds;

/** The index is read for one person's list if there is one, and otherwise for the first list that was asked for. */
function facetFiltersOf(filter: WorkflowFilter, statuses?: RequestStatus[]): Document[] {
  const lists = listsOf(filter, statuses);
  const asked = askedListsOf(filter);
  const [read, tested] =
    asked.length > 0 && (spansMany(filter) || filter.externalIds)
      ? [asked.slice(0, 1), [...asked.slice(1), ...lists]]
      : [lists, asked];
  return [...read.map((list) => ({ facets: anyOf(list) })), ...tested.map(hasFacetAmong)];
}

function filtersOf(filter: WorkflowFilter): Document[] {
  const { view, actor, opened, templateTypes, breach, search, waitingAt, priorities } = filter;
  const statuses = statusesOf(filter);
  return [
    ...facetFiltersOf(filter, statuses),
    ...idsIn(opened),
    ...(statuses ? [{ status: anyOf(statuses) }] : []),
    ...(templateTypes ? [{ templateType: anyOf(templateTypes) }] : []),
    ...(priorities ? [{ priority: anyOf(priorities) }] : []),
    ...(breach ? [breachFilter(breach)] : []),
    ...(waitingAt ? [{ approvalLevels: { $elemMatch: { status: 'PENDING', levelName: waitingAt } } }] : []),
    ...(search ? [{ searchText: { $regex: searchPatternOf(search) } }] : []),
    ...(view === 'pending' ? [isFitFilter(actor)] : []),
  ];
}

/**
 * Limits a text search to the ranges of ids in which the search blocks show a possible match. Without usable blocks
 * it still gives one range of all ids, because MongoDB tests `searchText` in the index only if `_id` is bounded.
 */
async function whereTextMayBe(db: Db, text: string): Promise<Document> {
  const spans = (await spansWithText(db, spellingsOf(text))) ?? [ALL_IDS];
  const searchText = { $regex: searchPatternOf(text) };
  return spans.length > 0
    ? { $or: spans.map((span) => ({ ...idsWithinSpan(span), searchText })) }
    : { _id: { $in: [] } };
}

/** Lists requests of both kinds: a page of workflows, and then one lookup of their claims. */
export async function listWorkflows(
  db: Db,
  filter: WorkflowFilter,
  request: PageRequest & { sort?: WorkflowSort },
): Promise<Page<InboxRow>> {
  const searchesAll =
    filter.search !== undefined && spansMany(filter) && !filter.externalIds && !wantsRunning(filter);
  const filters = [
    ...(searchesAll ? [await whereTextMayBe(db, filter.search ?? '')] : []),
    ...filtersOf(filter),
  ];
  const page = await pageOf(
    db.driver.workflows,
    {
      filters,
      index: searchesAll ? 'search' : 'facets',
      ...(request.sort === 'createdAt' && { rising: '_id', order: 'oldest workflows' }),
    },
    request,
  );
  const ids = page.items.filter(({ templateType }) => templateType === 'DEALER_CLAIM').map(({ _id }) => _id);
  const claims = await findClaimsForLists(db, ids);
  return {
    ...page,
    items: page.items.map((workflow) => ({ workflow, claim: claims.get(workflow._id) ?? null })),
  };
}

/** Gives those of these requests that have a current level, by their ids. */
export async function findRunningWorkflows(db: Db, requestIds: string[]): Promise<Map<string, Workflow>> {
  if (requestIds.length === 0) return new Map();
  const found = await db.driver.workflows
    .find(
      { _id: anyOf(requestIds), status: { $in: RUNNING_STATUSES } },
      { hint: '_id_', batchSize: requestIds.length + 1 },
    )
    .toArray();
  return new Map(found.map((workflow) => [workflow._id, workflow]));
}

/** Gives the oldest few of the requests that wait for one user and that another may decide, and how many there are. */
export async function backlogOf(db: Db, approverId: string, delegate: User): Promise<Backlog> {
  const filter = { facets: anyOf(facets('pending', [approverId])), ...isFitFilter(delegate) };
  const [oldest, count] = await Promise.all([
    db.workflows
      .find(filter, { requestNumber: 1 }, { hint: 'facets', sort: { _id: 1 }, limit: NAMED })
      .lean(),
    db.workflows.countDocuments(filter, { hint: 'facets' }),
  ]);
  return { requestNumbers: oldest.map(({ requestNumber }) => requestNumber), count };
}

export async function requestsWithAlertDue(db: Db, now: Date, limit: number): Promise<string[]> {
  const due = await db.workflows
    .find({ nextAlertAt: { $gt: new Date(0), $lte: now } }, { _id: 1 }, { hint: 'alerts', limit })
    .lean();
  return due.map(({ _id }) => _id);
}
