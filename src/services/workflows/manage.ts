import { LIMITS } from '../../domain/limits.ts';
import { conflict, invalid, refuse } from '../../domain/refusal.ts';
import { applyWorkflowResult } from '../../domain/requests/request.ts';
import { prependEvents, type WorkflowResult } from '../../domain/workflows/event.ts';
import * as lifecycle from '../../domain/workflows/lifecycle.ts';
import * as participants from '../../domain/workflows/participants.ts';
import { idsOf, isLevelFinished, levelById, approversYetToVote } from '../../domain/workflows/workflow.ts';
import { requestsHeldBy } from '../../store/workflows/inbox.ts';
import { findModelDraft, saveConclusion } from '../../store/summaries/summaries.ts';
import { userByEmail, findUsersBy } from '../../store/people/users.ts';
import { subCall, type Call } from '../context.ts';
import { namedUser } from '../people/named.ts';
import { runCommand, runWorkflowCommand } from '../requests/command.ts';
import { runEach, type ItemResult, type LevelRef } from './decide.ts';
import type { RequestView, RequestRef } from '../requests/view.ts';

type Reasoned = RequestRef & { reason: string };

export const editDraft = (call: Call, ref: RequestRef, edit: lifecycle.DraftEdit): Promise<RequestView> =>
  runWorkflowCommand(call, ref, (workflow, context) => lifecycle.editDraft(workflow, edit, context));

export const submitDraft = (call: Call, ref: RequestRef): Promise<RequestView> =>
  runCommand(call, ref, async (request, context) => {
    const approvers = await findUsersBy(
      call.db,
      'userId',
      idsOf(request.workflow.approvalLevels.flatMap((level) => level.approvers)),
    );
    return applyWorkflowResult(
      request,
      lifecycle.submitDraft(request.workflow, idsOf(approvers.filter(({ isActive }) => isActive)), context),
    );
  });

export const pause = (call: Call, input: Reasoned): Promise<RequestView> =>
  runWorkflowCommand(call, input, (workflow, context) => lifecycle.pause(workflow, input.reason, context));

export const resume = (call: Call, ref: RequestRef): Promise<RequestView> =>
  runWorkflowCommand(call, ref, lifecycle.resume);

export const cancel = (call: Call, input: Reasoned): Promise<RequestView> =>
  runWorkflowCommand(call, input, (workflow, context) => lifecycle.cancel(workflow, input.reason, context));

export const comment = (call: Call, input: RequestRef & lifecycle.Comment): Promise<RequestView> =>
  runWorkflowCommand(call, input, (workflow, context) => lifecycle.comment(workflow, input, context));

/** The remarks count as the language model's only if they are its draft, word for word. */
export const close = (
  call: Call,
  { closingRemarks = null, ...ref }: RequestRef & { closingRemarks?: string | null },
): Promise<RequestView> =>
  runCommand(call, ref, async (request, context) => {
    const { requestId } = request.workflow;
    const decision = applyWorkflowResult(request, lifecycle.close(request.workflow, closingRemarks, context));
    if (closingRemarks === null) return decision;
    const isAiGenerated = closingRemarks === (await findModelDraft(call.db, requestId));
    const conclusion = {
      conclusionId: context.newId(),
      requestId,
      closingRemarks,
      isAiGenerated,
      createdAt: context.now,
    };
    return { ...decision, extraWrites: (session) => saveConclusion(call.db, conclusion, session) };
  });

export async function addApprover(
  call: Call,
  input: RequestRef & Omit<participants.Addition, 'user'> & { email: string },
): Promise<RequestView> {
  const user = await namedUser(call, input.email, 'email');
  return runWorkflowCommand(call, input, (workflow, context) =>
    participants.addApprover(workflow, { ...input, user }, context),
  );
}

export async function addSpectator(call: Call, input: RequestRef & { email: string }): Promise<RequestView> {
  const user = await namedUser(call, input.email, 'email');
  return runWorkflowCommand(call, input, (workflow, context) =>
    participants.addSpectator(workflow, user, context),
  );
}

export const removeSpectator = (call: Call, input: RequestRef & { userId: string }): Promise<RequestView> =>
  runWorkflowCommand(call, input, (workflow, context) =>
    participants.removeSpectator(workflow, input.userId, context),
  );

export async function reassign(
  call: Call,
  input: LevelRef & Omit<participants.Reassignment, 'user'> & { email: string },
): Promise<RequestView> {
  const user = await namedUser(call, input.email, 'email');
  return runWorkflowCommand(call, input, (workflow, context) =>
    participants.reassign(workflow, levelById(workflow, input.levelId), { ...input, user }, context),
  );
}

/** Moves every level that a leaver has yet to decide, current or later, request by request. */
export async function handOver(
  call: Call,
  { fromEmail, toEmail, reason }: Record<'fromEmail' | 'toEmail' | 'reason', string>,
): Promise<ItemResult<RequestRef>[]> {
  const leaver =
    (await userByEmail(call.db, fromEmail)) ??
    refuse(invalid('fromEmail', `${fromEmail} is not a known user`, 'UNKNOWN_USER'));
  if (toEmail === fromEmail) refuse(invalid('toEmail', 'must be someone else'));
  const user = await namedUser(call, toEmail, 'toEmail');
  const requestIds = await requestsHeldBy(call.db, leaver.userId, LIMITS.handoverRequests);
  return runEach(
    requestIds.map((requestId) => ({ requestId })),
    (ref) =>
      runWorkflowCommand(subCall(call), ref, (workflow, context) => {
        let outcome: WorkflowResult = { workflow, events: [] };
        for (const level of workflow.approvalLevels.filter((candidate) => !isLevelFinished(candidate))) {
          const approver = approversYetToVote(level).find(({ userId }) => userId === leaver.userId);
          if (approver)
            outcome = prependEvents(
              outcome.events,
              participants.reassign(
                outcome.workflow,
                level,
                { user, fromEmail: approver.email, reason },
                context,
              ),
            );
        }
        return outcome.events.length > 0
          ? outcome
          : refuse(conflict('LEVEL_SETTLED', `${fromEmail} has nothing left to decide here.`));
      }),
  );
}
