import { actsFor, outletCoded } from '../../domain/access/outlets.ts';
import { checkIsStaff, type User } from '../../domain/people/user.ts';
import { invalid, refuse, refuseIf, refuseIfInvalid } from '../../domain/refusal.ts';
import { applyWorkflowResult } from '../../domain/requests/request.ts';
import * as lifecycle from '../../domain/workflows/lifecycle.ts';
import { withGivenFields } from '../../domain/workflows/own-fields.ts';
import { whyCannotEditDraft } from '../../domain/workflows/rights.ts';
import {
  resolveApprovers,
  templateErrors,
  templateLevel,
  templateLevelOf,
  type LevelInput,
  type TemplateLevel,
} from '../../domain/workflows/template.ts';
import type { Workflow } from '../../domain/workflows/workflow.ts';
import type { Call } from '../context.ts';
import { namedDealer, namedWorker } from '../people/named.ts';
import { runCommand } from '../requests/command.ts';
import { assertExternalIdIsFree } from '../requests/external-ids.ts';
import { approverPoolFor, namedTemplate, openRequest, type NewRequestFields } from '../requests/open.ts';
import { fieldDefinitionsOf } from '../requests/own-fields.ts';
import type { RequestRef, RequestView } from '../requests/view.ts';

interface LevelsInput {
  approvalLevels?: LevelInput[];
  dealerCode?: string;
  departmentLeadEmail?: string;
}

export type CustomRequestInput = NewRequestFields & LevelsInput;

/** Checks that the levels can run, and finds the people who hold those that name nobody. */
async function checkedRouting(
  call: Call,
  levels: TemplateLevel[],
  { dealerCode, departmentLeadEmail }: LevelsInput,
): Promise<{ initiator: User; levels: TemplateLevel[]; dealer?: User; departmentLead?: User }> {
  refuseIfInvalid(templateErrors(levels, 'CUSTOM', 'approvalLevels'));
  // Without this check, a dealer could look up other dealers by their codes.
  if (dealerCode && !actsFor(call.actor, outletCoded(call.actor, dealerCode)?.userId))
    refuseIf(checkIsStaff(call.actor));
  const dealer = dealerCode === undefined ? undefined : await namedDealer(call, dealerCode, 'dealerCode');
  const departmentLead =
    departmentLeadEmail === undefined
      ? undefined
      : await namedWorker(call, departmentLeadEmail, 'departmentLeadEmail');
  return { initiator: call.actor, levels, dealer, departmentLead };
}

export async function openCustomRequest(call: Call, input: CustomRequestInput): Promise<RequestView> {
  const { templateCode, approvalLevels = [] } = input;
  if ((templateCode === undefined) === (approvalLevels.length === 0))
    refuse(invalid('approvalLevels', 'must be given or come from a template, but not both'));
  const template = templateCode === undefined ? null : await namedTemplate(call, templateCode, 'CUSTOM');
  const routing = await checkedRouting(call, template?.levels ?? approvalLevels.map(templateLevel), input);
  return openRequest(call, input, { ...routing, template, claim: null });
}

/**
 * Gives the levels that an edit asks for, or null if it changes none. A dealer or a lead that comes without levels
 * takes over the draft's levels of that persona.
 */
function editedLevels(
  workflow: Workflow,
  { approvalLevels, dealerCode, departmentLeadEmail }: LevelsInput,
): TemplateLevel[] | null {
  if (approvalLevels) return approvalLevels.map(templateLevel);
  const levels = workflow.approvalLevels.map(templateLevelOf);
  const isTakenOver = ({ stepPersona }: TemplateLevel): boolean =>
    (stepPersona === 'DEALER' && dealerCode !== undefined) ||
    (stepPersona === 'DEPARTMENT_LEAD' && departmentLeadEmail !== undefined);
  return levels.some(isTakenOver)
    ? levels.map((level) => (isTakenOver(level) ? { ...level, emails: [] } : level))
    : null;
}

export function editDraft(
  call: Call,
  ref: RequestRef,
  input: Omit<lifecycle.DraftEdit, 'levels' | 'fields'> & Pick<NewRequestFields, 'fields'> & LevelsInput,
): Promise<RequestView> {
  const { approvalLevels, dealerCode, departmentLeadEmail, fields: given = {}, ...heading } = input;
  return runCommand(call, ref, async (request, context) => {
    const { workflow } = request;
    refuseIf(whyCannotEditDraft(workflow, call.actor));
    const wanted = editedLevels(workflow, input);
    const pool = await approverPoolFor(call, {}, await checkedRouting(call, wanted ?? [], input));
    const levels = wanted?.map((level, position) =>
      resolveApprovers(level, pool, `approvalLevels.${position}`),
    );
    const fields = withGivenFields(await fieldDefinitionsOf(call, workflow), workflow.fields ?? {}, given);
    const edit = { ...heading, levels, ...(workflow.fields && { fields }) };
    const edited = lifecycle.editDraft(workflow, edit, context);
    await assertExternalIdIsFree(call, edited.workflow);
    return applyWorkflowResult(request, edited);
  });
}
