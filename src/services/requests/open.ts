import type { Priority, TemplateType } from '../../../models/vocabulary.ts';
import { dayOf, monthOf } from '../../domain/calendar/days.ts';
import { whyCannotCharge, type Budget } from '../../domain/budgets/budget.ts';
import { newClaim, type Claim } from '../../domain/claims/claim.ts';
import { NO_FORMS } from '../../domain/forms/form.ts';
import { checkAccess, type User } from '../../domain/people/user.ts';
import { invalid, invalidFields, refuse, refuseIf } from '../../domain/refusal.ts';
import { unique } from '../../domain/text.ts';
import { openWorkflow } from '../../domain/workflows/lifecycle.ts';
import {
  CLAIM_TEMPLATE_CODE,
  templateLevel,
  templateErrors,
  resolveApprovers,
  type ApproverPool,
  type LevelInput,
  type TemplateLevel,
  type Template,
} from '../../domain/workflows/template.ts';
import { findBudget } from '../../store/budgets/budgets.ts';
import { nextRequestNumber } from '../../store/counters.ts';
import { pendingWriteOf } from '../../store/requests/pending-write.ts';
import { commitWrite } from '../../store/requests/commit.ts';
import { latestTemplate } from '../../store/workflows/templates.ts';
import { usersWith } from '../../store/people/users.ts';
import { today, type Call } from '../context.ts';
import { activeOrRefuse, lookUpAll, isKnownTo, namedDealer, namedStaff } from '../people/named.ts';
import { commandContextOf } from './command.ts';
import { viewOf, type RequestView } from './view.ts';

interface NewRequestFields {
  title: string;
  description?: string | null;
  priority?: Priority;
  draft?: boolean;
  spectators?: { email: string }[];
  templateCode?: string;
}

interface Routing {
  template: Template | null;
  levels: TemplateLevel[];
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

async function approverPoolFor(
  { db, actor }: Call,
  { spectators = [] }: NewRequestFields,
  { levels, dealer, departmentLead }: Routing,
): Promise<ApproverPool> {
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

async function openRequest(call: Call, heading: NewRequestFields, route: Routing): Promise<RequestView> {
  const { title, description = null, priority = 'STANDARD', draft = false, spectators = [] } = heading;
  const { template, claim } = route;
  const pool = await approverPoolFor(call, heading, route);
  const context = await commandContextOf(call);
  const { workflow, events } = openWorkflow(
    {
      requestId: context.newId(),
      requestNumber: '',
      title,
      description,
      priority,
      draft,
      templateType: claim ? 'DEALER_CLAIM' : 'CUSTOM',
      template: template && { templateCode: template.templateCode, version: template.version },
      levels: route.levels.map((level, position) =>
        resolveApprovers(level, pool, template ? 'templateCode' : `approvalLevels.${position}`),
      ),
      spectators: unique(
        spectators.map(({ email }, position) => pool.named(email, `spectators.${position}.email`)),
      ),
    },
    context,
  );

  // Numbered last, so that a refused request uses up no number.
  const requestNumber = await nextRequestNumber(call.db, monthOf(dayOf(context.now, call.config.TIME_ZONE)));
  const write = pendingWriteOf(
    null,
    { request: { workflow: { ...workflow, requestNumber }, claim, forms: NO_FORMS, fileHashes: [] }, events },
    context.now,
  );
  const view = await viewOf(call, write.after, {});
  await commitWrite(call.db, { write, idempotencyRecord: call.idempotencyRecordFor(view) });
  return view;
}

export interface CustomOpening extends NewRequestFields {
  approvalLevels?: LevelInput[];
  dealerCode?: string;
  departmentLeadEmail?: string;
}

export async function openCustomRequest(call: Call, opening: CustomOpening): Promise<RequestView> {
  const { templateCode, approvalLevels = [], dealerCode, departmentLeadEmail } = opening;
  if ((templateCode === undefined) === (approvalLevels.length === 0))
    refuse(invalid('approvalLevels', 'give either this or templateCode'));
  const template = templateCode === undefined ? null : await namedTemplate(call, templateCode, 'CUSTOM');
  const levels = template?.levels ?? approvalLevels.map(templateLevel);
  const errors = templateErrors(levels, 'CUSTOM', 'approvalLevels');
  if (errors.length > 0) refuse(invalidFields(errors));
  // Otherwise a dealer could look up other dealers by their codes.
  if (dealerCode && dealerCode !== call.actor.dealerCode) refuseIf(checkAccess(call.actor, 'STAFF'));
  const dealer = dealerCode === undefined ? undefined : await namedDealer(call, dealerCode, 'dealerCode');
  const departmentLead =
    departmentLeadEmail === undefined
      ? undefined
      : await namedStaff(call, departmentLeadEmail, 'departmentLeadEmail');
  return openRequest(call, opening, { template, levels, dealer, departmentLead, claim: null });
}

export interface ClaimOpening extends NewRequestFields {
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
  const [dealer, departmentLead, template, budget] = await lookUpAll(
    namedDealer(call, dealerCode, 'dealerCode'),
    namedStaff(call, departmentLeadEmail, 'departmentLeadEmail'),
    namedTemplate(call, templateCode, 'DEALER_CLAIM'),
    namedBudget(call, budgetCode),
  );
  if (budget) refuseIf(whyCannotCharge(budget, dealer.region, today(call)));
  return openRequest(call, opening, {
    template,
    levels: template.levels,
    dealer,
    departmentLead,
    claim: newClaim(activityType, dealer, departmentLead, budgetCode),
  });
}
