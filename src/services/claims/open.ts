import { outletToActFor } from '../../domain/access/outlets.ts';
import { whyCannotCharge, type Budget } from '../../domain/budgets/budget.ts';
import { newClaim, type ClaimDetailsInput } from '../../domain/claims/claim.ts';
import { checkIsStaff, isStaff, type User } from '../../domain/people/user.ts';
import { whyCannotNameBudget, whyNeedsAllocation } from '../../domain/programmes/allocation-rule.ts';
import { teamFor, whyNotOpenTo } from '../../domain/programmes/programme.ts';
import { rulesFor, type ClaimRules } from '../../domain/programmes/rules.ts';
import { forbidden, invalid, refuse, refuseIf } from '../../domain/refusal.ts';
import { levelsOfClaim } from '../../domain/workflows/matrix.ts';
import { CLAIM_TEMPLATE_CODE, type Template } from '../../domain/workflows/template.ts';
import { findAllocationRules, findProgramme } from '../../store/programmes/programmes.ts';
import { namedLineage } from '../budgets/budgets.ts';
import { today, type Call } from '../context.ts';
import { lookUpAll, namedDealer, namedWorker } from '../people/named.ts';
import { lineageFor, programmeFundedBy } from '../programmes/funding.ts';
import { programmeInReach } from '../programmes/reach.ts';
import { namedTemplate, openRequest, type NewRequestFields } from '../requests/open.ts';
import type { RequestView } from '../requests/view.ts';

export interface ClaimInput extends Omit<NewRequestFields, 'draft'>, ClaimDetailsInput {
  dealerCode?: string;
  departmentLeadEmail?: string;
}

/** Everything that a claim is opened with, whether the caller chose it or a programme did. */
interface ClaimSetup {
  initiator: User;
  dealer: User;
  departmentLead: User;
  template: Template;
  /** The claim's budget comes last, after those above it. It is empty if the claim has none. */
  lineage: Budget[];
  activityType: string;
  rules: ClaimRules | null;
}

async function setupAsGiven(call: Call, input: ClaimInput): Promise<ClaimSetup> {
  const {
    dealerCode = '',
    departmentLeadEmail = '',
    budgetCode,
    templateCode = CLAIM_TEMPLATE_CODE,
    activityType,
  } = input;
  refuseIf(checkIsStaff(call.actor));
  const [dealer, departmentLead, template, lineage] = await lookUpAll(
    namedDealer(call, dealerCode, 'dealerCode'),
    namedWorker(call, departmentLeadEmail, 'departmentLeadEmail'),
    namedTemplate(call, templateCode, 'DEALER_CLAIM'),
    budgetCode ? namedLineage(call, budgetCode, 'budgetCode') : Promise.resolve([]),
  );
  refuseIf(whyCannotCharge(lineage, dealer, today(call)));
  return { initiator: call.actor, dealer, departmentLead, template, lineage, activityType, rules: null };
}

const STAFF_CHOICES = [
  ['departmentLeadEmail', 'the department lead'],
  ['budgetCode', 'the budget'],
  ['templateCode', 'the approval steps'],
  ['spectators', 'who follows the claim'],
] as const;

async function dealerUnderProgramme(call: Call, input: ClaimInput): Promise<User> {
  const { actor } = call;
  const { dealerCode } = input;
  if (isStaff(actor))
    return namedDealer(call, dealerCode ?? refuse(invalid('dealerCode', 'is required')), 'dealerCode');
  const dealer = outletToActFor(actor, dealerCode);
  const chosen = STAFF_CHOICES.filter(([field]) => input[field]?.length).map(([, words]) => words);
  if (chosen.length > 0)
    refuse(forbidden('STAFF_ONLY', `A dealer cannot choose ${chosen.join(' or ')}. The programme does.`));
  return dealer;
}

/**
 * If a dealer opens the claim, the owner of the programme's team for its region becomes the initiator. A member of
 * staff who opens one is the initiator, and may name another department lead than the team's.
 */
async function setupUnderProgramme(
  call: Call,
  input: ClaimInput,
  programmeCode: string,
): Promise<ClaimSetup> {
  const { db, actor } = call;
  const dealer = await dealerUnderProgramme(call, input);
  const programme =
    (await programmeInReach(call, await findProgramme(db, programmeCode))) ??
    refuse(invalid('programmeCode', `${programmeCode} is not a known programme`, 'UNKNOWN_PROGRAMME'));
  refuseIf(whyNotOpenTo(programme, dealer, today(call)));
  const { activityType, rules } = rulesFor(programme, input.activityType, input.activityDate ?? null);
  const { ownerEmail = '', departmentLeadEmail = '' } = teamFor(programme, dealer.region) ?? {};
  const [initiator, departmentLead, template, lineage] = await lookUpAll(
    !isStaff(actor) ? namedWorker(call, ownerEmail, 'programmeCode') : Promise.resolve(actor),
    input.departmentLeadEmail
      ? namedWorker(call, input.departmentLeadEmail, 'departmentLeadEmail')
      : namedWorker(call, departmentLeadEmail, 'programmeCode'),
    namedTemplate(call, programme.templateCode, 'DEALER_CLAIM'),
    lineageFor(call, programme, dealer),
  );
  refuseIf(whyCannotCharge(lineage, dealer, today(call), 'programmeCode'));
  refuseIf(whyNeedsAllocation(programme, lineage.at(-1)));
  for (const [field, decided] of [
    ['budgetCode', lineage.at(-1)?.budgetCode],
    ['templateCode', programme.templateCode],
  ] as const) {
    if (input[field] && input[field] !== decided)
      refuse(invalid(field, `is decided by the programme, and is ${decided ?? ''}`));
  }
  return { initiator, dealer, departmentLead, template, lineage, activityType, rules };
}

export async function openClaim(call: Call, input: ClaimInput): Promise<RequestView> {
  const { lineage, activityType, rules, ...people } = await (input.programmeCode
    ? setupUnderProgramme(call, input, input.programmeCode)
    : setupAsGiven(call, input));
  const { initiator, dealer, departmentLead, template } = people;
  if (departmentLead.userId === initiator.userId)
    refuse(invalid('departmentLeadEmail', 'must be someone other than the initiator', 'UNFIT_APPROVER'));
  const budgetPath = lineage.map(({ budgetCode }) => budgetCode);
  const claim = {
    ...newClaim({ ...input, activityType, budgetCode: budgetPath.at(-1) }, dealer, departmentLead),
    budgetPath: budgetPath.length > 0 ? budgetPath : null,
    programme: rules,
    bypassedProgrammeCode: rules ? null : await programmeFundedBy(call.db, lineage),
  };
  if (claim.bypassedProgrammeCode !== null) {
    const programmes = await findAllocationRules(call.db, budgetPath);
    refuseIf(whyCannotNameBudget(programmes, lineage.at(-1), claim.dealer.code));
  }
  const levels = levelsOfClaim(
    template,
    { region: dealer.region, activityType },
    rules ? 'programmeCode' : 'templateCode',
  );
  return openRequest(call, input, { ...people, levels, claim });
}
