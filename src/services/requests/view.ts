import type { Calendar } from '../../domain/calendar/working-time.ts';
import { fingerprintsOf, flagsOf, type Flag } from '../../domain/claim/flags.ts';
import { isDealer } from '../../domain/people/user.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { isClaim, type ClaimRequest, type Request } from '../../domain/request/request.ts';
import { canSee } from '../../domain/workflow/rights.ts';
import { hasLapsed } from '../../domain/workflow/workflow.ts';
import { findLookalikes, loadRequest, requestIdOf } from '../../store/requests/load.ts';
import type { StoredRequest } from '../../store/requests/mapping.ts';
import { currentCalendar } from '../calendar.ts';
import type { Call } from '../context.ts';

/** By which the hours that a level has used are counted. */
export interface Moment {
  now: Date;
  calendar: Calendar;
}

export interface RequestView extends Request, Moment {
  edition: number;
  flags: Flag[];
}

/** `requestId` may also be the request's number. */
export interface Target {
  requestId: string;
  claimsOnly?: boolean;
}

export const idOfTarget = async ({ db }: Call, { requestId }: Target): Promise<string> =>
  (await requestIdOf(db, requestId)) ?? refuse(notFound('request'));

/** To anyone who may not see it, a request does not exist. */
export async function visibleRequest(call: Call, target: Target): Promise<StoredRequest> {
  const request = await loadRequest(call.db, await idOfTarget(call, target));
  return request && canSee(request.workflow, call.actor) && (request.claim || !target.claimsOnly)
    ? request
    : refuse(notFound('request'));
}

async function flagsFor(
  { db, actor }: Call,
  { workflow, claim, forms, fileHashes }: Request,
): Promise<Flag[]> {
  if (!claim || hasLapsed(workflow.status)) return [];
  const lookalikes = await findLookalikes(
    db,
    workflow.requestId,
    fingerprintsOf(claim, forms, fileHashes),
    isDealer(actor) ? actor.userId : null,
  );
  return flagsOf(claim, forms, fileHashes, lookalikes, actor);
}

export const momentOf = async (call: Call): Promise<Moment> => ({
  now: call.now(),
  calendar: await currentCalendar(call),
});

export async function viewOf(
  call: Call,
  request: StoredRequest,
  { claimsOnly }: Pick<Target, 'claimsOnly'>,
): Promise<RequestView> {
  const { workflow, claim, forms, fileHashes, edition } = request;
  return {
    workflow,
    claim,
    forms,
    fileHashes,
    edition,
    flags: claimsOnly ? await flagsFor(call, request) : [],
    ...(await momentOf(call)),
  };
}

export const viewRequest = async (call: Call, target: Target): Promise<RequestView> =>
  viewOf(call, await visibleRequest(call, target), target);

export const asClaim = <R extends Request>(request: R): R & ClaimRequest =>
  isClaim(request) ? request : refuse(notFound('request'));
