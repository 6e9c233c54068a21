import type { BudgetOutlook, UsageChange } from '../../domain/budgets/usage.ts';
import type { Calendar } from '../../domain/calendar/working-time.ts';
import type { Flag } from '../../domain/claims/flag.ts';
import type { Paise } from '../../domain/money.ts';
import type { DealerHold } from '../../domain/payments/dealer-hold.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { isClaim, type ClaimRequest, type Request } from '../../domain/requests/request.ts';
import type { TrailEntry } from '../../domain/requests/trail.ts';
import type { Billing } from '../../domain/settlement/billing.ts';
import { standInsAmong, type StandIn } from '../../domain/workflows/cover.ts';
import type { FieldDefinition } from '../../domain/workflows/own-fields.ts';
import { hasCutRemarks, remarksIn } from '../../domain/workflows/remarks.ts';
import { canSee } from '../../domain/workflows/rights.ts';
import { claimDealerIds } from '../../domain/workflows/separation.ts';
import { pendingWithIds, type Workflow } from '../../domain/workflows/workflow.ts';
import { delegatesOf } from '../../store/people/users.ts';
import { loadRequest, requestIdOf } from '../../store/requests/load.ts';
import type { StoredRequest } from '../../store/requests/mapping.ts';
import { levelDecisionsOf } from '../../store/requests/trail.ts';
import { actorFor } from '../access/callers.ts';
import { outlookFor } from '../budgets/usage.ts';
import { flagsFor } from '../claims/flags.ts';
import type { Call } from '../context.ts';
import { debtOfDealer, holdAgainst, isPayersConcern } from '../settlement/dealer-standing.ts';
import { billingFor } from '../settlement/tax.ts';
import { currentCalendar } from '../workflows/calendar.ts';
import { withPresentPeople } from '../workflows/drafts.ts';
import { fieldDefinitionsOf } from './own-fields.ts';

/** What is needed to count the hours that a level has used. */
export interface ClockContext {
  now: Date;
  calendar: Calendar;
}

export interface RequestView extends Request, ClockContext {
  edition: number;
  fieldDefinitions: FieldDefinition[];
  flags: Flag[];
  outlook: BudgetOutlook | null;
  billing: Billing | null;
  /** It is read only while the claim waits to be paid, and only for staff who have to do with paying. */
  dealerHold?: DealerHold | null;
  /** What the dealer owes from recoveries. The same staff get it, while the claim waits and on settling it by hand. */
  dealerDebtPaise?: Paise;
  /** Who covers at the current level. A command's answer leaves it out, which saves each command a query. */
  standIns?: StandIn[];
}

/** `requestId` may also be the request's number. */
export interface RequestRef {
  requestId: string;
  claimsOnly?: boolean;
  /** A handover also reaches drafts, which the ADMIN who makes it cannot see. */
  evenIfPrivate?: boolean;
}

export const resolveRequestId = async ({ db }: Call, { requestId }: RequestRef): Promise<string> =>
  (await requestIdOf(db, requestId)) ?? refuse(notFound('request'));

/** Loads a request. Anyone who may not see it gets the same answer as for one that does not exist. */
export async function visibleRequest(call: Call, ref: RequestRef): Promise<StoredRequest> {
  const request = await loadRequest(call.db, await resolveRequestId(call, ref));
  return request && (canSee(request, call.actor) || ref.evenIfPrivate) && (request.claim || !ref.claimsOnly)
    ? request
    : refuse(notFound('request'));
}

export const clockContextOf = async (call: Call): Promise<ClockContext> => ({
  now: call.now(),
  calendar: await currentCalendar(call),
});

/** `unsaved` are the entries of a command that is yet to be committed. */
async function withWholeRemarks({ db }: Call, workflow: Workflow, unsaved: TrailEntry[]): Promise<Workflow> {
  if (!workflow.approvalLevels.some(hasCutRemarks)) return workflow;
  const trail = [...(await levelDecisionsOf(db, [workflow.requestId])), ...unsaved];
  const approvalLevels = workflow.approvalLevels.map((level) =>
    hasCutRemarks(level) ? { ...level, remarks: remarksIn(trail, level) ?? level.remarks } : level,
  );
  return { ...workflow, approvalLevels };
}

/** What a command has decided and not yet saved. */
interface Unsaved {
  entries?: TrailEntry[];
  usageChange?: UsageChange | null;
}

export async function viewOf(
  call: Call,
  request: StoredRequest,
  { claimsOnly }: Pick<RequestRef, 'claimsOnly'>,
  { entries = [], usageChange = null }: Unsaved = {},
): Promise<RequestView> {
  const { claim, forms, fileHashes, edition } = request;
  const [{ workflow } = request] = await withPresentPeople(call, [request]);
  const [flags, outlook, billing] = claimsOnly
    ? await Promise.all([
        flagsFor(call, request),
        outlookFor(call, request, usageChange),
        billingFor(call, request),
      ])
    : [[], null, null];
  return {
    workflow: await withWholeRemarks(call, workflow, entries),
    claim,
    forms,
    fileHashes,
    edition,
    fieldDefinitions: await fieldDefinitionsOf(call, workflow),
    flags,
    outlook,
    billing,
    dealerHold: await holdAgainst(call, claim),
    ...(claimsOnly &&
      claim &&
      (isPayersConcern(call, claim) || entries.some(({ type }) => type === 'CREDIT_NOTE_RECORDED')) && {
        dealerDebtPaise: await debtOfDealer(call, claim),
      }),
    ...(await clockContextOf(call)),
  };
}

async function standInsOf(call: Call, workflow: Workflow): Promise<StandIn[]> {
  const approverIds = pendingWithIds(workflow).filter((userId) => !claimDealerIds(workflow).includes(userId));
  if (approverIds.length === 0) return [];
  const delegates = (await delegatesOf(call.db, approverIds)).filter(({ isActive }) => isActive);
  return standInsAmong(workflow, await Promise.all(delegates.map((delegate) => actorFor(call, delegate))));
}

export async function viewRequest(call: Call, ref: RequestRef): Promise<RequestView> {
  const request = await visibleRequest(call, ref);
  const [view, standIns] = await Promise.all([
    viewOf(call, request, ref),
    standInsOf(call, request.workflow),
  ]);
  return { ...view, standIns };
}

export const asClaim = <R extends Request>(request: R): R & ClaimRequest =>
  isClaim(request) ? request : refuse(notFound('request'));
