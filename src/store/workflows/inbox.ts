import type { Document } from 'mongodb';
import { REQUEST_STATUSES, TEMPLATE_TYPES, type RequestStatus } from '../../../models/vocabulary.ts';
import type { Claim } from '../../domain/claims/claim.ts';
import type { Page, PageRequest, Viewer, WorkflowFilter } from '../../domain/queries.ts';
import { foldCase } from '../../domain/text.ts';
import type { Workflow } from '../../domain/workflows/workflow.ts';
import { anyOf } from '../batching.ts';
import type { Db } from '../db.ts';
import { containing, idsIn, pageOf } from '../paging.ts';
import { facets } from '../requests/mapping.ts';

export interface InboxRow {
  workflow: Workflow;
  claim: Claim | null;
}

export const visibilityFacets = ({ userId, coveringFor }: Viewer): string[] => [
  ...facets('viewer', [userId]),
  ...facets('pending', coveringFor),
];

const RUNNING: RequestStatus[] = ['PENDING', 'PAUSED'];

type StatusFilter = Pick<WorkflowFilter, 'statuses' | 'breach' | 'waitingAt'>;

/** Only a running request has a current level or a deadline. Saying so lets an index leave out all others. */
const wantsRunning = ({ breach, waitingAt }: StatusFilter): boolean =>
  breach?.breached === true || waitingAt !== undefined;

export const statusesOf = (filter: StatusFilter): RequestStatus[] | undefined =>
  wantsRunning(filter)
    ? RUNNING.filter((status) => filter.statuses?.includes(status) ?? true)
    : filter.statuses;

export const breachFilter = ({ breached, now }: { breached: boolean; now: Date }): Document => ({
  dueAt: breached ? { $lte: now } : { $not: { $lte: now } },
});

/** A delegate's tasks leave out their own requests, and levels at which they have had a say. */
const mayActFilter = (userId: string): Document => ({
  $or: [
    { facets: anyOf(facets('pending', [userId])) },
    {
      'initiator.userId': { $ne: userId },
      approvalLevels: { $not: { $elemMatch: { status: 'PENDING', 'votes.castById': userId } } },
    },
  ],
});

function listsOf(
  { view, viewer, pendingWithIds, templateTypes }: WorkflowFilter,
  statuses: readonly RequestStatus[],
): string[][] {
  const { userId, coveringFor, seesAll } = viewer;
  const narrowed = pendingWithIds ? [facets('pending', pendingWithIds)] : [];
  if (view === 'pending') return [facets('pending', [userId, ...coveringFor]), ...narrowed];
  if (view === 'initiated') return [facets('initiator', [userId]), ...narrowed];
  if (!seesAll) return [visibilityFacets(viewer), ...narrowed];
  const listings = (templateTypes ?? TEMPLATE_TYPES).flatMap((type) =>
    statuses.map((status) => `${type}:${status}`),
  );
  return pendingWithIds ? narrowed : [[...facets('listed', listings), ...facets('private', [userId])]];
}

function filtersOf(filter: WorkflowFilter): Document[] {
  const { view, viewer, opened, templateTypes, breach, search, waitingAt } = filter;
  const statuses = statusesOf(filter);
  return [
    ...listsOf(filter, statuses ?? REQUEST_STATUSES).map((list) => ({ facets: anyOf(list) })),
    ...idsIn(opened),
    ...(statuses ? [{ status: anyOf(statuses) }] : []),
    ...(templateTypes ? [{ templateType: anyOf(templateTypes) }] : []),
    ...(breach ? [breachFilter(breach)] : []),
    ...(waitingAt ? [{ approvalLevels: { $elemMatch: { status: 'PENDING', levelName: waitingAt } } }] : []),
    ...(search ? [{ searchText: containing(foldCase(search)) }] : []),
    ...(view === 'pending' && viewer.coveringFor.length > 0 ? [mayActFilter(viewer.userId)] : []),
  ];
}

const CLAIM_BRIEF = {
  activityType: 1,
  dealer: 1,
  departmentLead: 1,
  budgetCode: 1,
  budgetTracking: 1,
  invoice: 1,
  creditNote: 1,
  paidBeforeImport: 1,
};

/** The one list of both kinds: a page of workflows, then one lookup of their claims. */
export async function listWorkflows(
  db: Db,
  filter: WorkflowFilter,
  request: PageRequest,
): Promise<Page<InboxRow>> {
  const searchesAll =
    filter.search !== undefined &&
    filter.view === 'all' &&
    filter.viewer.seesAll &&
    !filter.pendingWithIds &&
    !wantsRunning(filter);
  // MongoDB tests an index's later fields only if the query bounds its first.
  const filters = searchesAll ? [{ _id: { $gt: '' } }, ...filtersOf(filter)] : filtersOf(filter);
  const page = await pageOf(db.workflows, { filters, index: searchesAll ? 'search' : 'facets' }, request);
  const ids = page.items.filter(({ templateType }) => templateType === 'DEALER_CLAIM').map(({ _id }) => _id);
  const found =
    ids.length === 0
      ? []
      : await db.claims
          .find({ _id: { $in: ids } }, { projection: CLAIM_BRIEF, batchSize: ids.length + 1 })
          .toArray();
  const claims = new Map(found.map((claim) => [claim._id, { ...claim, voided: [] }]));
  return {
    ...page,
    items: page.items.map((workflow) => ({ workflow, claim: claims.get(workflow._id) ?? null })),
  };
}

/** Running requests in which the user holds a level that is not settled. */
export async function requestsHeldBy(db: Db, userId: string, limit: number): Promise<string[]> {
  const held = {
    status: { $in: ['WAITING', 'PENDING'] },
    'approvers.userId': userId,
    'votes.approverId': { $ne: userId },
  };
  const filter = {
    facets: anyOf(facets('viewer', [userId])),
    status: { $in: RUNNING },
    approvalLevels: { $elemMatch: held },
  };
  return (await db.workflows.find(filter, { hint: 'facets', projection: { _id: 1 }, limit }).toArray()).map(
    ({ _id }) => _id,
  );
}

export async function requestsWithAlertDue(db: Db, now: Date, limit: number): Promise<string[]> {
  const due = await db.workflows
    .find({ nextAlertAt: { $gt: new Date(0), $lte: now } }, { hint: 'alerts', projection: { _id: 1 }, limit })
    .toArray();
  return due.map(({ _id }) => _id);
}
