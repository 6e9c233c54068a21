import { LIMITS } from '../../domain/limits.ts';
import { conflict, invalid, refuse } from '../../domain/refusal.ts';
import { applying } from '../../domain/request/request.ts';
import { after, type Outcome } from '../../domain/workflow/event.ts';
import * as lifecycle from '../../domain/workflow/lifecycle.ts';
import * as staffing from '../../domain/workflow/staffing.ts';
import { idsOf, isSettled, levelById, yetToVote } from '../../domain/workflow/workflow.ts';
import { requestsHeldBy } from '../../store/requests/inbox.ts';
import { findModelDraft, saveConclusion } from '../../store/summaries.ts';
import { userByEmail, usersWith } from '../../store/users.ts';
import { partOf, type Call } from '../context.ts';
import { namedUser } from '../people/named.ts';
import { changeRequest, changeWorkflow } from './change.ts';
import { attemptEach, type Attempted, type LevelTarget } from './decide.ts';
import type { RequestView, Target } from './view.ts';

type Reasoned = Target & { reason: string };

export const editDraft = (call: Call, target: Target, edit: lifecycle.DraftEdit): Promise<RequestView> =>
  changeWorkflow(call, target, (workflow, turn) => lifecycle.editDraft(workflow, edit, turn));

export const submitDraft = (call: Call, target: Target): Promise<RequestView> =>
  changeRequest(call, target, async (request, turn) => {
    const approvers = await usersWith(
      call.db,
      'userId',
      idsOf(request.workflow.approvalLevels.flatMap((level) => level.approvers)),
    );
    return applying(
      request,
      lifecycle.submitDraft(request.workflow, idsOf(approvers.filter(({ isActive }) => isActive)), turn),
    );
  });

export const pause = (call: Call, input: Reasoned): Promise<RequestView> =>
  changeWorkflow(call, input, (workflow, turn) => lifecycle.pause(workflow, input.reason, turn));

export const resume = (call: Call, target: Target): Promise<RequestView> =>
  changeWorkflow(call, target, lifecycle.resume);

export const cancel = (call: Call, input: Reasoned): Promise<RequestView> =>
  changeWorkflow(call, input, (workflow, turn) => lifecycle.cancel(workflow, input.reason, turn));

export const comment = (call: Call, input: Target & lifecycle.Comment): Promise<RequestView> =>
  changeWorkflow(call, input, (workflow, turn) => lifecycle.comment(workflow, input, turn));

/** The remarks count as a model's only if they are its draft, word for word. */
export const close = (
  call: Call,
  { closingRemarks = null, ...target }: Target & { closingRemarks?: string | null },
): Promise<RequestView> =>
  changeRequest(call, target, async (request, turn) => {
    const { requestId } = request.workflow;
    const decision = applying(request, lifecycle.close(request.workflow, closingRemarks, turn));
    if (closingRemarks === null) return decision;
    const isAiGenerated = closingRemarks === (await findModelDraft(call.db, requestId));
    const conclusion = {
      conclusionId: turn.newId(),
      requestId,
      closingRemarks,
      isAiGenerated,
      createdAt: turn.now,
    };
    return { ...decision, also: (session) => saveConclusion(call.db, conclusion, session) };
  });

export async function addApprover(
  call: Call,
  input: Target & Omit<staffing.Addition, 'user'> & { email: string },
): Promise<RequestView> {
  const user = await namedUser(call, input.email, 'email');
  return changeWorkflow(call, input, (workflow, turn) =>
    staffing.addApprover(workflow, { ...input, user }, turn),
  );
}

export async function addSpectator(call: Call, input: Target & { email: string }): Promise<RequestView> {
  const user = await namedUser(call, input.email, 'email');
  return changeWorkflow(call, input, (workflow, turn) => staffing.addSpectator(workflow, user, turn));
}

export const removeSpectator = (call: Call, input: Target & { userId: string }): Promise<RequestView> =>
  changeWorkflow(call, input, (workflow, turn) => staffing.removeSpectator(workflow, input.userId, turn));

export async function reassign(
  call: Call,
  input: LevelTarget & Omit<staffing.Reassignment, 'user'> & { email: string },
): Promise<RequestView> {
  const user = await namedUser(call, input.email, 'email');
  return changeWorkflow(call, input, (workflow, turn) =>
    staffing.reassign(workflow, levelById(workflow, input.levelId), { ...input, user }, turn),
  );
}

/** Moves every level that a leaver has yet to decide, current or later, request by request. */
export async function handOver(
  call: Call,
  { fromEmail, toEmail, reason }: Record<'fromEmail' | 'toEmail' | 'reason', string>,
): Promise<Attempted<Target>[]> {
  const leaver =
    (await userByEmail(call.db, fromEmail)) ??
    refuse(invalid('fromEmail', `${fromEmail} is not a known user`, 'UNKNOWN_USER'));
  if (toEmail === fromEmail) refuse(invalid('toEmail', 'must be someone else'));
  const user = await namedUser(call, toEmail, 'toEmail');
  const requestIds = await requestsHeldBy(call.db, leaver.userId, LIMITS.handoverRequests);
  return attemptEach(
    requestIds.map((requestId) => ({ requestId })),
    (target) =>
      changeWorkflow(partOf(call), target, (workflow, turn) => {
        let outcome: Outcome = { workflow, events: [] };
        for (const level of workflow.approvalLevels.filter((candidate) => !isSettled(candidate))) {
          const seat = yetToVote(level).find(({ userId }) => userId === leaver.userId);
          if (seat)
            outcome = after(
              outcome.events,
              staffing.reassign(outcome.workflow, level, { user, fromEmail: seat.email, reason }, turn),
            );
        }
        return outcome.events.length > 0
          ? outcome
          : refuse(conflict('LEVEL_SETTLED', `${fromEmail} has nothing left to decide here.`));
      }),
  );
}
