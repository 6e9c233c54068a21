import type { FormKind, RequestStatus, SettlementState, TemplateType } from '../../../models/vocabulary.ts';
import { assertDayRange, spanOf, type DayRange } from '../../domain/calendar/days.ts';
import type { Revision } from '../../domain/forms/revisions.ts';
import type { Places } from '../../domain/kpis/money-reports.ts';
import { regionName, stateName } from '../../domain/people/places.ts';
import { isDealer, checkAccess } from '../../domain/people/user.ts';
import {
  viewerOf,
  type ClaimFilter,
  type Page,
  type PageRequest,
  type Range,
  type WorkflowFilter,
} from '../../domain/queries.ts';
import { invalid, refuse, refuseIf } from '../../domain/refusal.ts';
import type { TrailEntry } from '../../domain/requests/trail.ts';
import { foldCase, unique } from '../../domain/text.ts';
import { searchLines, type LineRow } from '../../store/claims/lines.ts';
import {
  searchClaims,
  totalClaims,
  type ClaimPage,
  type ClaimRow,
  type ClaimSearch,
  type ClaimTotals,
} from '../../store/claims/search.ts';
import { listWorkflows, type InboxRow } from '../../store/workflows/inbox.ts';
import { loadRevisions } from '../../store/requests/load.ts';
import { listRecentActivity, listTrail } from '../../store/requests/trail.ts';
import { userByEmail } from '../../store/people/users.ts';
import type { Call } from '../context.ts';
import { clockContextOf, visibleRequest, type ClockContext, type RequestRef } from './view.ts';

export type { ClaimPage, ClaimRow, ClaimTotals, InboxRow, LineRow };

interface RequestQuery extends DayRange {
  status?: RequestStatus[];
  /** E-mail addresses, or `me`. */
  pendingWith?: string[];
  breached?: boolean;
}

export interface ClaimQuery extends RequestQuery {
  region?: string[];
  state?: string[];
  dealerCode?: string[];
  activityType?: string[];
  category?: string[];
  settlementState?: SettlementState[];
  utilizedBudget?: Range;
  approvedBudget?: Range;
  categoryAmount?: Range;
}

const spelled = (values: string[] | undefined, spell: (value: string) => string): string[] | undefined =>
  values && unique(values.map(spell));

export const placesOf = ({ region, state }: Pick<ClaimQuery, 'region' | 'state'>): Places => ({
  regions: spelled(region, regionName),
  states: spelled(state, stateName),
});

async function requestFilter(
  { db, actor, config, now }: Call,
  query: RequestQuery,
): Promise<Omit<WorkflowFilter, 'view'>> {
  assertDayRange(query);
  // An unknown address matches nothing, like a known one without tasks, so it tells nothing about users.
  const idsOf = async (email: string): Promise<string[]> =>
    email === 'me'
      ? [actor.userId, ...actor.coveringFor]
      : [(await userByEmail(db, email))?.userId ?? 'nobody'];
  return {
    viewer: viewerOf(actor),
    opened: spanOf(query, config.TIME_ZONE),
    statuses: query.status,
    pendingWithIds: query.pendingWith && (await Promise.all(query.pendingWith.map(idsOf))).flat(),
    breach: query.breached === undefined ? undefined : { breached: query.breached, now: now() },
  };
}

async function claimFilter(call: Call, query: ClaimQuery): Promise<ClaimFilter> {
  const { category, settlementState, utilizedBudget, approvedBudget, categoryAmount } = query;
  if (categoryAmount && !category) refuse(invalid('categoryAmount', 'needs category'));
  return {
    ...(await requestFilter(call, query)),
    ...placesOf(query),
    utilizedBudget,
    approvedBudget,
    categoryAmount,
    dealerCodes: query.dealerCode,
    activityTypes: spelled(query.activityType, foldCase),
    categories: spelled(category, foldCase),
    settlementStates: settlementState,
  };
}

type WorkflowQuery = RequestQuery &
  PageRequest &
  Pick<WorkflowFilter, 'view' | 'waitingAt'> & { templateType?: TemplateType[]; q?: string };

export async function findWorkflows(
  call: Call,
  query: WorkflowQuery,
): Promise<Page<InboxRow & ClockContext>> {
  const filter = {
    ...(await requestFilter(call, query)),
    view: query.view,
    templateTypes: query.templateType,
    search: query.q,
    waitingAt: query.waitingAt,
  };
  const [page, clock] = await Promise.all([listWorkflows(call.db, filter, query), clockContextOf(call)]);
  return { ...page, items: page.items.map((row) => ({ ...row, ...clock })) };
}

export async function findClaims(call: Call, query: ClaimQuery & ClaimSearch): Promise<ClaimPage> {
  const filter = await claimFilter(call, query);
  if (query.explain) refuseIf(checkAccess(call.actor, 'MANAGEMENT'));
  return searchClaims(call.db, filter, query);
}

export const sumClaims = async (call: Call, query: ClaimQuery): Promise<ClaimTotals> =>
  totalClaims(call.db, await claimFilter(call, query));

/** Every match, page by page. The first page is read at once, so that bad input fails before anything is sent. */
export async function everyPage<T>(
  find: (page: PageRequest) => Promise<Page<T>>,
): Promise<AsyncIterable<T[]>> {
  const limit = 500;
  let page = await find({ limit });
  return (async function* () {
    yield page.items;
    while (page.nextCursor !== null) {
      page = await find({ limit, cursor: page.nextCursor });
      yield page.items;
    }
  })();
}

export async function findLines(
  call: Call,
  { kind, category, amount, ...query }: ClaimQuery & PageRequest & { kind: FormKind; amount?: Range },
): Promise<Page<LineRow>> {
  return searchLines(
    call.db,
    { ...(await claimFilter(call, query)), line: { kind, categories: spelled(category, foldCase), amount } },
    query,
  );
}

export const findRevisions = async (call: Call, ref: RequestRef): Promise<Revision[]> =>
  loadRevisions(call.db, await visibleRequest(call, ref));

export const findTrail = async (call: Call, ref: RequestRef, page: PageRequest): Promise<Page<TrailEntry>> =>
  listTrail(call.db, (await visibleRequest(call, ref)).workflow.requestId, !isDealer(call.actor), page);

export const findRecentActivity = ({ db, actor }: Call, page: PageRequest): Promise<Page<TrailEntry>> =>
  listRecentActivity(db, viewerOf(actor), !isDealer(actor), page);
