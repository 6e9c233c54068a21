import { whyCannotCharge, type Budget } from '../../domain/budgets/budget.ts';
import { newClaim, type ClaimDetailsInput } from '../../domain/claims/claim.ts';
import { invalid, refuse, refuseIf } from '../../domain/refusal.ts';
import { CLAIM_TEMPLATE_CODE } from '../../domain/workflows/template.ts';
import { findBudget } from '../../store/budgets/budgets.ts';
import { today, type Call } from '../context.ts';
import { lookUpAll, namedDealer, namedStaff } from '../people/named.ts';
import { namedTemplate, openRequest, type NewRequestFields } from '../requests/open.ts';
import type { RequestView } from '../requests/view.ts';

export interface ClaimInput extends Omit<NewRequestFields, 'draft'>, ClaimDetailsInput {
  dealerCode: string;
  departmentLeadEmail: string;
}

async function namedBudget({ db }: Call, budgetCode: string | null): Promise<Budget | null> {
  if (budgetCode === null) return null;
  return (
    (await findBudget(db, budgetCode)) ??
    refuse(invalid('budgetCode', `${budgetCode} is not a known budget`, 'UNKNOWN_BUDGET'))
  );
}

export async function openClaim(call: Call, input: ClaimInput): Promise<RequestView> {
  const { dealerCode, departmentLeadEmail, budgetCode = null, templateCode = CLAIM_TEMPLATE_CODE } = input;
  if (departmentLeadEmail === call.actor.email)
    refuse(invalid('departmentLeadEmail', 'must be someone other than the initiator', 'UNFIT_APPROVER'));
  const [dealer, departmentLead, template, budget] = await lookUpAll(
    namedDealer(call, dealerCode, 'dealerCode'),
    namedStaff(call, departmentLeadEmail, 'departmentLeadEmail'),
    namedTemplate(call, templateCode, 'DEALER_CLAIM'),
    namedBudget(call, budgetCode),
  );
  if (budget) refuseIf(whyCannotCharge(budget, dealer.region, today(call)));
  const claim = newClaim(input, dealer, departmentLead);
  return openRequest(call, input, { template, levels: template.levels, dealer, departmentLead, claim });
}
