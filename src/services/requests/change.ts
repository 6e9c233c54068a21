import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal, refuse, refuseIf, unavailable, type Objection } from '../../domain/refusal.ts';
import { objectIfTrailFull } from '../../domain/request/activity.ts';
import { applying, type Decision, type Request } from '../../domain/request/request.ts';
import type { Outcome, Turn } from '../../domain/workflow/event.ts';
import type { Workflow } from '../../domain/workflow/workflow.ts';
import { newId } from '../../platform/ids.ts';
import { takingTurns } from '../../platform/turns.ts';
import { changeOf } from '../../store/requests/change.ts';
import { commitChange, type Save } from '../../store/requests/commit.ts';
import type { StoredRequest } from '../../store/requests/mapping.ts';
import type { Call } from '../context.ts';
import { idOfTarget, momentOf, viewOf, visibleRequest, type RequestView, type Target } from './view.ts';

export type Plan = Decision & Pick<Save, 'also'>;
type Decide = (request: Request, turn: Turn) => Plan | Promise<Plan>;

const ATTEMPTS = 25;
const STALE: Objection = {
  kind: 'STALE',
  code: 'STALE_EDITION',
  message: 'The request has changed since you read it. Read it again before you decide.',
};

// Within a process, commands on one request queue up here rather than collide in the database.
const inTurn = takingTurns();

export async function turnOf(call: Call): Promise<Turn> {
  const { now, calendar } = await momentOf(call);
  return { actor: call.actor, now, calendar, newId: () => newId(now) };
}

/** Bad input and "not found" come before a stale edition, which comes before any other refusal. */
async function decideOn(
  { editions }: Call,
  request: StoredRequest,
  turn: Turn,
  decide: Decide,
): Promise<Plan> {
  if (!editions || editions.includes(request.edition)) return decide(request, turn);
  try {
    await decide(request, turn);
  } catch (error) {
    if (!(error instanceof Refusal) || ['INVALID', 'NOT_FOUND'].includes(error.objection.kind)) throw error;
  }
  return refuse(STALE);
}

/** Every command on a request: load, decide, save under a version check, and start over if that fails. */
export async function changeRequestFor<Result>(
  call: Call,
  target: Target,
  decide: Decide,
  resultOf: (view: RequestView) => Result,
): Promise<Result> {
  const requestId = await idOfTarget(call, target);
  return inTurn(requestId, async () => {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const before = await visibleRequest(call, { ...target, requestId });
      const turn = await turnOf(call);
      const plan = await decideOn(call, before, turn, decide);
      refuseIf(objectIfTrailFull(before.version, plan.events));
      const change = changeOf(before, plan, turn.now);
      const result = resultOf(await viewOf(call, change.after, target));
      if (await commitChange(call.db, { change, receipt: call.receiptFor(result), also: plan.also }))
        return result;
      await sleep(Math.random() * attempt * 5);
    }
    return refuse(unavailable('REQUEST_BUSY', 'Too many others are changing this request. Try again.'));
  });
}

/** For commands that answer with the request itself, as most do. */
export const changeRequest = (call: Call, target: Target, decide: Decide): Promise<RequestView> =>
  changeRequestFor(call, target, decide, (view) => view);

/** For commands that concern the workflow alone. */
export const changeWorkflow = (
  call: Call,
  target: Target,
  decide: (workflow: Workflow, turn: Turn) => Outcome,
): Promise<RequestView> =>
  changeRequest(call, target, (request, turn) => applying(request, decide(request.workflow, turn)));
