import type { Priority, TemplateType } from '../../../models/vocabulary.ts';
import { dayOf, monthOf } from '../../domain/calendar/days.ts';
import { fundingDetails, type Claim } from '../../domain/claims/claim.ts';
import { NO_FORMS } from '../../domain/forms/form.ts';
import { unique } from '../../domain/lists.ts';
import type { User } from '../../domain/people/user.ts';
import { invalid, refuse, refuseIf } from '../../domain/refusal.ts';
import { signedForOutlet } from '../../domain/requests/members.ts';
import { openWorkflow } from '../../domain/workflows/lifecycle.ts';
import { checkRequiredFields, withGivenFields, type GivenFields } from '../../domain/workflows/own-fields.ts';
import {
  resolveApprovers,
  type ApproverPool,
  type Template,
  type TemplateLevel,
} from '../../domain/workflows/template.ts';
import { nextRequestNumber } from '../../store/installation/counters.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { commitCommand } from '../../store/requests/commit.ts';
import { pendingWriteOf } from '../../store/requests/pending-write.ts';
import { latestTemplate } from '../../store/workflows/templates.ts';
import type { Call } from '../context.ts';
import { activeOrRefuse, isKnownTo, knownOrRefuse } from '../people/named.ts';
import { peopleInReach } from '../people/reach.ts';
import { commandContextOf } from './command.ts';
import { assertExternalIdIsFree } from './external-ids.ts';
import { viewOf, type RequestView } from './view.ts';

export interface NewRequestFields {
  title: string;
  description?: string | null;
  priority?: Priority;
  draft?: boolean;
  spectators?: { email: string }[];
  templateCode?: string;
  fields?: GivenFields;
  externalId?: string | null;
}

interface Routing {
  initiator: User;
  template: Template | null;
  levels: TemplateLevel[];
  dealer?: User;
  departmentLead?: User;
  claim: Claim | null;
}

export async function namedTemplate(
  { db }: Call,
  templateCode: string,
  templateType: TemplateType,
): Promise<Template> {
  const template =
    (await latestTemplate(db, templateCode)) ??
    refuse(invalid('templateCode', `${templateCode} is not a known template`, 'UNKNOWN_TEMPLATE'));
  const use = templateType === 'CUSTOM' ? 'for dealer claims only' : 'not for dealer claims';
  return template.templateType === templateType
    ? template
    : refuse(invalid('templateCode', `${templateCode} is ${use}`, 'UNFIT_TEMPLATE'));
}

export async function approverPoolFor(
  call: Call,
  { spectators = [] }: Pick<NewRequestFields, 'spectators'>,
  { initiator, levels, dealer, departmentLead }: Omit<Routing, 'template' | 'claim'>,
): Promise<ApproverPool> {
  const { db, actor } = call;
  const managerEmail = levels.some((level) => level.initiatorManager) ? initiator.managerEmail : null;
  const emails = [
    ...levels.flatMap((level) => level.emails),
    ...spectators.map(({ email }) => email),
    ...(managerEmail ? [managerEmail] : []),
  ];
  const known = (await peopleInReach(call, await findUsersBy(db, 'email', unique(emails)))).filter((user) =>
    isKnownTo(actor, user),
  );
  const users = new Map(known.map((user) => [user.email, user]));
  const manager = users.get(managerEmail ?? '');
  return {
    initiator,
    dealer,
    departmentLead,
    manager: manager?.isActive ? manager : undefined,
    named: (email, path) => knownOrRefuse(users.get(email), email, path),
  };
}

export async function openRequest(
  call: Call,
  input: NewRequestFields,
  routing: Routing,
): Promise<RequestView> {
  const {
    title,
    description = null,
    priority = 'STANDARD',
    draft = false,
    spectators = [],
    externalId,
  } = input;
  const { template, claim } = routing;
  const definitions = template?.fields ?? [];
  const fields = withGivenFields(definitions, {}, input.fields ?? {});
  if (!draft) refuseIf(checkRequiredFields(definitions, fields));
  const pool = await approverPoolFor(call, input, routing);
  const context = await commandContextOf(call);
  const { workflow, events } = openWorkflow(
    {
      requestId: context.newId(),
      requestNumber: '',
      initiator: routing.initiator,
      details: claim ? fundingDetails(claim) : {},
      title,
      description,
      priority,
      draft,
      ...(externalId && { externalId }),
      ...(definitions.length > 0 && { fields }),
      templateType: claim ? 'DEALER_CLAIM' : 'CUSTOM',
      template: template && { templateCode: template.templateCode, version: template.version },
      levels: routing.levels.map((level, position) =>
        resolveApprovers(level, pool, template ? 'templateCode' : `approvalLevels.${position}`),
      ),
      spectators: unique(
        spectators.map(({ email }, position) => {
          const path = `spectators.${position}.email`;
          return activeOrRefuse(pool.named(email, path), email, path);
        }),
      ),
    },
    context,
  );
  await assertExternalIdIsFree(call, workflow);

  // The number is taken last, so that a refused request uses none up.
  const requestNumber = await nextRequestNumber(call.db, monthOf(dayOf(context.now, call.config.TIME_ZONE)));
  const request = { workflow: { ...workflow, requestNumber }, claim, forms: NO_FORMS, fileHashes: [] };
  const write = pendingWriteOf(
    null,
    { request, events: signedForOutlet(events, request, call.actor) },
    context.now,
  );
  const view = await viewOf(call, write.after, { claimsOnly: claim !== null });
  call.assertSamePrimary();
  await commitCommand(call.db, { write, idempotencyRecord: call.idempotencyRecordFor(view) });
  return view;
}
