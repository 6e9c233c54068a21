import { refuseIf } from '../../domain/refusal.ts';
import { applyWorkflowResult, payloadRules } from '../../domain/requests/request.ts';
import { submitAsOfToday } from '../../domain/workflows/drafts.ts';
import * as lifecycle from '../../domain/workflows/lifecycle.ts';
import { checkRequiredFields } from '../../domain/workflows/own-fields.ts';
import * as participants from '../../domain/workflows/participants.ts';
import * as removal from '../../domain/workflows/removal.ts';
import { whyCannotEditDraft } from '../../domain/workflows/rights.ts';
import { levelById } from '../../domain/workflows/workflow.ts';
import { findModelDraft, saveConclusion } from '../../store/summaries/summaries.ts';
import type { Call } from '../context.ts';
import { namedUser } from '../people/named.ts';
import { assertMayBeReviewer } from '../people/own-business.ts';
import { runCommand, runWorkflowCommand } from '../requests/command.ts';
import { fieldDefinitionsOf } from '../requests/own-fields.ts';
import type { RequestRef, RequestView } from '../requests/view.ts';
import type { LevelRef } from './decide.ts';
import { presentPeopleOf } from './drafts.ts';

type Reasoned = RequestRef & { reason: string };

export const submitDraft = (call: Call, ref: RequestRef): Promise<RequestView> =>
  runCommand(call, ref, async (request, context) => {
    refuseIf(whyCannotEditDraft(request.workflow, call.actor));
    refuseIf(
      checkRequiredFields(await fieldDefinitionsOf(call, request.workflow), request.workflow.fields ?? {}),
    );
    const people = await presentPeopleOf(call, [request.workflow]);
    return applyWorkflowResult(request, submitAsOfToday(request.workflow, people, context));
  });

export const pause = (call: Call, input: Reasoned): Promise<RequestView> =>
  runWorkflowCommand(call, input, (workflow, context) => lifecycle.pause(workflow, input.reason, context));

export const resume = (call: Call, ref: RequestRef): Promise<RequestView> =>
  runWorkflowCommand(call, ref, lifecycle.resume);

export const cancel = (call: Call, input: Reasoned): Promise<RequestView> =>
  runWorkflowCommand(call, input, (workflow, context) => lifecycle.cancel(workflow, input.reason, context));

export const comment = (call: Call, input: RequestRef & lifecycle.Comment): Promise<RequestView> =>
  runWorkflowCommand(call, input, (workflow, context) => lifecycle.comment(workflow, input, context));

/** The closing remarks are recorded as written by the language model only if they are its draft, word for word. */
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
  return runCommand(call, input, async (request, context) => {
    const result = participants.addApprover(request.workflow, { ...input, user }, context);
    await assertMayBeReviewer(call, request, user, 'email');
    return applyWorkflowResult(request, result);
  });
}

export const removeLevel = (call: Call, ref: LevelRef): Promise<RequestView> =>
  runCommand(call, ref, (request, context) => {
    const { workflow } = request;
    const level = levelById(workflow, ref.levelId);
    return applyWorkflowResult(request, removal.removeLevel(workflow, level, context, payloadRules(request)));
  });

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
  return runCommand(call, input, async (request, context) => {
    const { workflow } = request;
    const result = participants.reassign(
      workflow,
      levelById(workflow, input.levelId),
      { ...input, user },
      context,
    );
    await assertMayBeReviewer(call, request, user, 'email');
    return applyWorkflowResult(request, result);
  });
}
