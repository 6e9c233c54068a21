import type { Priority, TemplateType } from '../../../models/vocabulary.ts';
import { dayOf, monthOf } from '../../domain/calendar/days.ts';
import { objectToCharging, type Budget } from '../../domain/claim/budget.ts';
import { newClaim, type Claim } from '../../domain/claim/claim.ts';
import { NO_FORMS } from '../../domain/forms/form.ts';
import { objectToClearance, type User } from '../../domain/people/user.ts';
import { invalid, invalidFields, refuse, refuseIf } from '../../domain/refusal.ts';
import { unique } from '../../domain/text.ts';
import { open } from '../../domain/workflow/lifecycle.ts';
import {
  CLAIM_TEMPLATE_CODE,
  levelSpec,
  planFaults,
  staffLevel,
  type Cast,
  type LevelInput,
  type LevelSpec,
  type Template,
} from '../../domain/workflow/template.ts';
import { findBudget } from '../../store/budgets.ts';
import { nextRequestNumber } from '../../store/counters.ts';
import { changeOf } from '../../store/requests/change.ts';
import { commitChange } from '../../store/requests/commit.ts';
import { latestTemplate } from '../../store/templates.ts';
import { usersWith } from '../../store/users.ts';
import { today, type Call } from '../context.ts';
import { activeOrRefuse, allNamed, isKnownTo, namedDealer, namedStaff } from '../people/named.ts';
import { turnOf } from './change.ts';
import { viewOf, type RequestView } from './view.ts';

interface Heading {
  title: string;
  description?: string | null;
  priority?: Priority;
  draft?: boolean;
  spectators?: { email: string }[];
  templateCode?: string;
}

interface Route {
  template: Template | null;
  levels: LevelSpec[];
  dealer?: User;
  departmentLead?: User;
  claim: Claim | null;
}

async function namedTemplate(
  { db }: Call,
  templateCode: string,
  templateType: TemplateType,
): Promise<Template> {
  const template =
    (await latestTemplate(db, templateCode)) ??
    refuse(invalid('templateCode', `${templateCode} is not a known template`, 'UNKNOWN_TEMPLATE'));
  const where = templateType === 'CUSTOM' ? '/dealer-claims' : '/workflows';
  return template.templateType === templateType
    ? template
    : refuse(invalid('templateCode', `${templateCode} is opened under ${where}`, 'UNFIT_TEMPLATE'));
}

async function namedBudget({ db }: Call, budgetCode: string | null): Promise<Budget | null> {
  if (budgetCode === null) return null;
  return (
    (await findBudget(db, budgetCode)) ??
    refuse(invalid('budgetCode', `${budgetCode} is not a known budget`, 'UNKNOWN_BUDGET'))
  );
}

async function castFor(
  { db, actor }: Call,
  { spectators = [] }: Heading,
  { levels, dealer, departmentLead }: Route,
): Promise<Cast> {
  const managerEmail = levels.some((level) => level.initiatorManager) ? actor.managerEmail : null;
  const emails = [
    ...levels.flatMap((level) => level.emails),
    ...spectators.map(({ email }) => email),
    ...(managerEmail ? [managerEmail] : []),
  ];
  const known = (await usersWith(db, 'email', unique(emails))).filter((user) => isKnownTo(actor, user));
  const users = new Map(known.map((user) => [user.email, user]));
  const manager = users.get(managerEmail ?? '');
  return {
    initiator: actor,
    dealer,
    departmentLead,
    manager: manager?.isActive ? manager : undefined,
    named: (email, path) => activeOrRefuse(users.get(email), email, path),
  };
}

async function openRequest(call: Call, heading: Heading, route: Route): Promise<RequestView> {
  const { title, description = null, priority = 'STANDARD', draft = false, spectators = [] } = heading;
  const { template, claim } = route;
  const [cast, turn] = [await castFor(call, heading, route), await turnOf(call)];
  const { workflow, events } = open(
    {
      requestId: turn.newId(),
      requestNumber: '',
      title,
      description,
      priority,
      draft,
      templateType: claim ? 'DEALER_CLAIM' : 'CUSTOM',
      template: template && { templateCode: template.templateCode, version: template.version },
      levels: route.levels.map((level, position) =>
        staffLevel(level, cast, template ? 'templateCode' : `approvalLevels.${position}`),
      ),
      spectators: unique(
        spectators.map(({ email }, position) => cast.named(email, `spectators.${position}.email`)),
      ),
    },
    turn,
  );

  // Numbered last, so that a refused request uses up no number.
  const requestNumber = await nextRequestNumber(call.db, monthOf(dayOf(turn.now, call.config.TIME_ZONE)));
  const change = changeOf(
    null,
    { request: { workflow: { ...workflow, requestNumber }, claim, forms: NO_FORMS, fileHashes: [] }, events },
    turn.now,
  );
  const view = await viewOf(call, change.after, {});
  await commitChange(call.db, { change, receipt: call.receiptFor(view) });
  return view;
}

export interface CustomOpening extends Heading {
  approvalLevels?: LevelInput[];
  dealerCode?: string;
  departmentLeadEmail?: string;
}

export async function openCustomRequest(call: Call, opening: CustomOpening): Promise<RequestView> {
  const { templateCode, approvalLevels = [], dealerCode, departmentLeadEmail } = opening;
  if ((templateCode === undefined) === (approvalLevels.length === 0))
    refuse(invalid('approvalLevels', 'give either this or templateCode'));
  const template = templateCode === undefined ? null : await namedTemplate(call, templateCode, 'CUSTOM');
  const levels = template?.levels ?? approvalLevels.map(levelSpec);
  const faults = planFaults(levels, 'CUSTOM', 'approvalLevels');
  if (faults.length > 0) refuse(invalidFields(faults));
  // Otherwise a dealer could look up other dealers by their codes.
  if (dealerCode && dealerCode !== call.actor.dealerCode) refuseIf(objectToClearance(call.actor, 'STAFF'));
  const dealer = dealerCode === undefined ? undefined : await namedDealer(call, dealerCode, 'dealerCode');
  const departmentLead =
    departmentLeadEmail === undefined
      ? undefined
      : await namedStaff(call, departmentLeadEmail, 'departmentLeadEmail');
  return openRequest(call, opening, { template, levels, dealer, departmentLead, claim: null });
}

export interface ClaimOpening extends Heading {
  activityType: string;
  dealerCode: string;
  departmentLeadEmail: string;
  budgetCode?: string | null;
}

export async function openClaim(call: Call, opening: ClaimOpening): Promise<RequestView> {
  const {
    activityType,
    dealerCode,
    departmentLeadEmail,
    budgetCode = null,
    templateCode = CLAIM_TEMPLATE_CODE,
  } = opening;
  if (departmentLeadEmail === call.actor.email)
    refuse(invalid('departmentLeadEmail', 'must be someone other than the initiator', 'UNFIT_APPROVER'));
  const [dealer, departmentLead, template, budget] = await allNamed(
    namedDealer(call, dealerCode, 'dealerCode'),
    namedStaff(call, departmentLeadEmail, 'departmentLeadEmail'),
    namedTemplate(call, templateCode, 'DEALER_CLAIM'),
    namedBudget(call, budgetCode),
  );
  if (budget) refuseIf(objectToCharging(budget, dealer.region, today(call)));
  return openRequest(call, opening, {
    template,
    levels: template.levels,
    dealer,
    departmentLead,
    claim: newClaim(activityType, dealer, departmentLead, budgetCode),
  });
}
