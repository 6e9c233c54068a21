import { checkAccess } from '../../domain/people/user.ts';
import { invalid, invalidFields, refuse, refuseIf } from '../../domain/refusal.ts';
import { templateErrors, templateLevel, type LevelInput } from '../../domain/workflows/template.ts';
import type { Call } from '../context.ts';
import { namedDealer, namedStaff } from '../people/named.ts';
import { namedTemplate, openRequest, type NewRequestFields } from '../requests/open.ts';
import type { RequestView } from '../requests/view.ts';

export interface CustomRequestInput extends NewRequestFields {
  approvalLevels?: LevelInput[];
  dealerCode?: string;
  departmentLeadEmail?: string;
}

export async function openCustomRequest(call: Call, input: CustomRequestInput): Promise<RequestView> {
  const { templateCode, approvalLevels = [], dealerCode, departmentLeadEmail } = input;
  if ((templateCode === undefined) === (approvalLevels.length === 0))
    refuse(invalid('approvalLevels', 'give either this or templateCode'));
  const template = templateCode === undefined ? null : await namedTemplate(call, templateCode, 'CUSTOM');
  const levels = template?.levels ?? approvalLevels.map(templateLevel);
  const errors = templateErrors(levels, 'CUSTOM', 'approvalLevels');
  if (errors.length > 0) refuse(invalidFields(errors));
  // Without this check, a dealer could look up other dealers by their codes.
  if (dealerCode && dealerCode !== call.actor.dealerCode) refuseIf(checkAccess(call.actor, 'STAFF'));
  const dealer = dealerCode === undefined ? undefined : await namedDealer(call, dealerCode, 'dealerCode');
  const departmentLead =
    departmentLeadEmail === undefined
      ? undefined
      : await namedStaff(call, departmentLeadEmail, 'departmentLeadEmail');
  return openRequest(call, input, {
    initiator: call.actor,
    template,
    levels,
    dealer,
    departmentLead,
    claim: null,
  });
}
