import type { Calendar } from '../../domain/calendar/working-time.ts';
import { fingerprintsOf, flagsOf, type Flag } from '../../domain/claims/flags.ts';
import { isDealer } from '../../domain/people/user.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { isClaim, type ClaimRequest, type Request } from '../../domain/requests/request.ts';
import { canSee } from '../../domain/workflows/rights.ts';
import { isCancelledOrRejected } from '../../domain/workflows/workflow.ts';
import { findDuplicateCandidates } from '../../store/claims/duplicates.ts';
import { loadRequest, requestIdOf } from '../../store/requests/load.ts';
import type { StoredRequest } from '../../store/requests/mapping.ts';
import type { Call } from '../context.ts';
import { currentCalendar } from '../workflows/calendar.ts';

/** What is needed to count the hours that a level has used. */
export interface ClockContext {
  now: Date;
  calendar: Calendar;
}

export interface RequestView extends Request, ClockContext {
  edition: number;
  flags: Flag[];
}

/** `requestId` may also be the request's number. */
export interface RequestRef {
  requestId: string;
  claimsOnly?: boolean;
}

export const resolveRequestId = async ({ db }: Call, { requestId }: RequestRef): Promise<string> =>
  (await requestIdOf(db, requestId)) ?? refuse(notFound('request'));

/** Loads a request. Anyone who may not see it gets the same answer as for one that does not exist. */
export async function visibleRequest(call: Call, ref: RequestRef): Promise<StoredRequest> {
  const request = await loadRequest(call.db, await resolveRequestId(call, ref));
  return request && canSee(request.workflow, call.actor) && (request.claim || !ref.claimsOnly)
    ? request
    : refuse(notFound('request'));
}

async function flagsFor(
  { db, actor }: Call,
  { workflow, claim, forms, fileHashes }: Request,
): Promise<Flag[]> {
  if (!claim || isCancelledOrRejected(workflow.status)) return [];
  const candidates = await findDuplicateCandidates(
    db,
    workflow.requestId,
    fingerprintsOf(claim, forms, fileHashes),
    isDealer(actor) ? actor.userId : null,
  );
  return flagsOf(claim, forms, fileHashes, candidates, actor);
}

export const clockContextOf = async (call: Call): Promise<ClockContext> => ({
  now: call.now(),
  calendar: await currentCalendar(call),
});

export async function viewOf(
  call: Call,
  request: StoredRequest,
  { claimsOnly }: Pick<RequestRef, 'claimsOnly'>,
): Promise<RequestView> {
  const { workflow, claim, forms, fileHashes, edition } = request;
  return {
    workflow,
    claim,
    forms,
    fileHashes,
    edition,
    flags: claimsOnly ? await flagsFor(call, request) : [],
    ...(await clockContextOf(call)),
  };
}

export const viewRequest = async (call: Call, ref: RequestRef): Promise<RequestView> =>
  viewOf(call, await visibleRequest(call, ref), ref);

export const asClaim = <R extends Request>(request: R): R & ClaimRequest =>
  isClaim(request) ? request : refuse(notFound('request'));
