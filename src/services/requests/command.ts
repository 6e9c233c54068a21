import { setTimeout as sleep } from 'node:timers/promises';
import { usageChangeOf } from '../../domain/budgets/usage.ts';
import { RefusalError, refuse, refuseIf, unavailable, type Refusal } from '../../domain/refusal.ts';
import { checkMemberMayAct, signedForOutlet } from '../../domain/requests/members.ts';
import { applyWorkflowResult, type CommandResult, type Request } from '../../domain/requests/request.ts';
import { checkTrailHasRoom } from '../../domain/requests/trail.ts';
import type { CommandContext, WorkflowResult } from '../../domain/workflows/event.ts';
import type { Workflow } from '../../domain/workflows/workflow.ts';
import { newId } from '../../platform/ids.ts';
import { takingTurns } from '../../platform/turns.ts';
import { commitCommand } from '../../store/requests/commit.ts';
import type { StoredRequest } from '../../store/requests/mapping.ts';
import { pendingWriteOf } from '../../store/requests/pending-write.ts';
import type { Command } from '../../store/requests/write.ts';
import { chargeOf } from '../budgets/usage.ts';
import type { Call } from '../context.ts';
import {
  clockContextOf,
  resolveRequestId,
  viewOf,
  visibleRequest,
  type RequestRef,
  type RequestView,
} from './view.ts';

export type CommandResultWithWrites = CommandResult & Pick<Command, 'extraWrites'>;
type Decide = (
  request: Request,
  context: CommandContext,
) => CommandResultWithWrites | Promise<CommandResultWithWrites>;

const ATTEMPTS = 25;
const STALE: Refusal = {
  kind: 'STALE',
  code: 'STALE_EDITION',
  message: 'The request has changed since you read it. Read it again before you decide.',
};

// Within a process, commands on one request wait for each other here instead of conflicting in the database.
const inTurn = takingTurns();

export async function commandContextOf(call: Call): Promise<CommandContext> {
  const { now, calendar } = await clockContextOf(call);
  return { actor: call.actor, now, calendar, newId: () => newId(now) };
}

/**
 * Decides a command, and checks its `If-Match`. A command on a stale edition is still decided, because bad input and
 * "not found" are reported ahead of a stale edition. Every other refusal comes after it.
 */
async function decideOn(
  { editions }: Call,
  request: StoredRequest,
  context: CommandContext,
  decide: Decide,
): Promise<CommandResultWithWrites> {
  if (!editions || editions.includes(request.edition)) return decide(request, context);
  try {
    await decide(request, context);
  } catch (error) {
    if (!(error instanceof RefusalError) || ['INVALID', 'NOT_FOUND'].includes(error.refusal.kind))
      throw error;
  }
  return refuse(STALE);
}

/**
 * Runs a command on a request: load, decide, and save. If someone else saved first, it starts over. `resultOf` makes the
 * command's answer from the changed request.
 */
export async function runCommandFor<Result>(
  call: Call,
  ref: RequestRef,
  decide: Decide,
  resultOf: (view: RequestView) => Result,
): Promise<Result> {
  async function prepare(requestId: string): Promise<{ command: Command; result: Result }> {
    const before = await visibleRequest(call, { ...ref, requestId });
    refuseIf(checkMemberMayAct(before, call.actor));
    const context = await commandContextOf(call);
    const decided = await decideOn(call, before, context, decide);
    refuseIf(checkTrailHasRoom(before.version, decided.events));
    const events = signedForOutlet(decided.events, before, call.actor);
    const write = pendingWriteOf(before, { ...decided, events }, context.now);
    const usageChange = usageChangeOf(before, decided.request, call.actor, context.now);
    const result = resultOf(await viewOf(call, write.after, ref, { entries: write.entries, usageChange }));
    const charge = usageChange ? chargeOf(call, usageChange) : undefined;
    const idempotencyRecord = call.idempotencyRecordFor(result);
    return { command: { write, idempotencyRecord, charge, extraWrites: decided.extraWrites }, result };
  }

  const requestId = await resolveRequestId(call, ref).finally(call.assertSamePrimary);
  return inTurn(requestId, async () => {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const { command, result } = await prepare(requestId).finally(call.assertSamePrimary);
      if (await commitCommand(call.db, command)) return result;
      await sleep(Math.random() * attempt * 5);
    }
    return refuse(unavailable('REQUEST_BUSY', 'Too many others are changing this request. Try again.'));
  });
}

/** Runs a command that answers with the request itself, as most do. */
export const runCommand = (call: Call, ref: RequestRef, decide: Decide): Promise<RequestView> =>
  runCommandFor(call, ref, decide, (view) => view);

/** Runs a command that changes only the workflow. */
export const runWorkflowCommand = (
  call: Call,
  ref: RequestRef,
  decide: (workflow: Workflow, context: CommandContext) => WorkflowResult,
): Promise<RequestView> =>
  runCommand(call, ref, (request, context) =>
    applyWorkflowResult(request, decide(request.workflow, context)),
  );
