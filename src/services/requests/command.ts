import { setTimeout as sleep } from 'node:timers/promises';
import { RefusalError, refuse, refuseIf, unavailable, type Refusal } from '../../domain/refusal.ts';
import { checkTrailHasRoom } from '../../domain/requests/trail.ts';
import { applyWorkflowResult, type CommandResult, type Request } from '../../domain/requests/request.ts';
import type { WorkflowResult, CommandContext } from '../../domain/workflows/event.ts';
import type { Workflow } from '../../domain/workflows/workflow.ts';
import { newId } from '../../platform/ids.ts';
import { keyedMutex } from '../../platform/keyed-mutex.ts';
import { pendingWriteOf } from '../../store/requests/pending-write.ts';
import { commitWrite, type CommitItem } from '../../store/requests/commit.ts';
import type { StoredRequest } from '../../store/requests/mapping.ts';
import type { Call } from '../context.ts';
import {
  resolveRequestId,
  clockContextOf,
  viewOf,
  visibleRequest,
  type RequestView,
  type RequestRef,
} from './view.ts';

export type CommandResultWithWrites = CommandResult & Pick<CommitItem, 'extraWrites'>;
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

// Within a process, commands on one request queue up here rather than collide in the database.
const withLock = keyedMutex();

export async function commandContextOf(call: Call): Promise<CommandContext> {
  const { now, calendar } = await clockContextOf(call);
  return { actor: call.actor, now, calendar, newId: () => newId(now) };
}

/** Bad input and "not found" come before a stale edition, which comes before any other refusal. */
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

/** Every command on a request: load, decide, save under a version check, and start over if that fails. */
export async function runCommandFor<Result>(
  call: Call,
  ref: RequestRef,
  decide: Decide,
  resultOf: (view: RequestView) => Result,
): Promise<Result> {
  const requestId = await resolveRequestId(call, ref);
  return withLock(requestId, async () => {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const before = await visibleRequest(call, { ...ref, requestId });
      const context = await commandContextOf(call);
      const decided = await decideOn(call, before, context, decide);
      refuseIf(checkTrailHasRoom(before.version, decided.events));
      const write = pendingWriteOf(before, decided, context.now);
      const result = resultOf(await viewOf(call, write.after, ref));
      if (
        await commitWrite(call.db, {
          write,
          idempotencyRecord: call.idempotencyRecordFor(result),
          extraWrites: decided.extraWrites,
        })
      )
        return result;
      await sleep(Math.random() * attempt * 5);
    }
    return refuse(unavailable('REQUEST_BUSY', 'Too many others are changing this request. Try again.'));
  });
}

/** For commands that answer with the request itself, as most do. */
export const runCommand = (call: Call, ref: RequestRef, decide: Decide): Promise<RequestView> =>
  runCommandFor(call, ref, decide, (view) => view);

/** For commands that concern the workflow alone. */
export const runWorkflowCommand = (
  call: Call,
  ref: RequestRef,
  decide: (workflow: Workflow, context: CommandContext) => WorkflowResult,
): Promise<RequestView> =>
  runCommand(call, ref, (request, context) =>
    applyWorkflowResult(request, decide(request.workflow, context)),
  );
