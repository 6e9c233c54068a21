import {
  LEVEL_STATUSES,
  PRIORITIES,
  REQUEST_STATUSES,
  ROLES,
  SETTLEMENT_STATES,
  STEP_ACTIONS,
  STEP_PERSONAS,
  TEMPLATE_TYPES,
} from '../../../models/vocabulary.ts';
import { settlementStateOf } from '../../domain/claims/claim.ts';
import { toHours } from '../../domain/kpis/turnaround-report.ts';
import { toRupees } from '../../domain/money.ts';
import { ACTIONS, allowedActions } from '../../domain/requests/allowed-actions.ts';
import { hasBreached, usedMs, type Timing } from '../../domain/workflows/clock.ts';
import { whyCannotRemoveLevel } from '../../domain/workflows/removal.ts';
import {
  decidedAtOf,
  dueAtOf,
  isLevelFinished,
  standInNames,
  type Level,
  type LevelDefinition,
} from '../../domain/workflows/workflow.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import {
  described,
  list,
  named,
  nullable,
  object,
  oneOf,
  type Infer,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import type { ClockContext, RequestView } from '../../services/requests/view.ts';
import type { InboxRow } from '../../services/workflows/inbox.ts';
import { budgetTracking, dealer, presentDealer, presentFigures } from '../claims/figures.ts';
import { formsFields, presentForms } from '../forms/present.ts';
import { clientFields, definitionsShape, presentClientFacts } from '../requests/own-fields.ts';
import { amount, count, instant, number, person, string, view } from '../routing/views.ts';

export const levelDefinitionFields = {
  levelName: string,
  stepAction: oneOf(STEP_ACTIONS),
  stepPersona: nullable(oneOf(STEP_PERSONAS)),
  quorum: count,
  tatHours: number,
  requiredRole: nullable(oneOf(ROLES)),
  condition: nullable(object({ totalOver: amount })),
  escalate: boolean,
};

export function presentLevelDefinition(
  definition: Omit<LevelDefinition, 'approvers'>,
): ObjectOf<typeof levelDefinitionFields> {
  const { levelName, stepAction, stepPersona, quorum, tatHours, requiredRole, condition, escalate } =
    definition;
  return {
    levelName,
    stepAction,
    stepPersona,
    quorum,
    tatHours,
    requiredRole,
    escalate,
    condition: condition && { totalOver: toRupees(condition.totalOverPaise) },
  };
}

const levelShape = named(
  'Level',
  object({
    levelId: string,
    levelNumber: count,
    ...levelDefinitionFields,
    approvers: list(person),
    initiatorManager: described(boolean, "Whether it is for the initiator's manager"),
    status: oneOf(LEVEL_STATUSES),
    decidedBy: described(list(string), 'The ids of the approvers who have had their say in this round'),
    actedBy: described(
      list(string),
      'The names of the delegates who voted in this round, or of whoever skipped',
    ),
    coveredBy: described(
      list(object({ userId: string, displayName: string, email: string, forId: string })),
      'Who may decide the current level today as cover. It is filled only when one request is read',
    ),
    mayRemove: described(boolean, 'Whether you may take this added level off'),
    startedAt: nullable(instant),
    decidedAt: described(
      nullable(instant),
      'Null until a person has decided the level, and again after a send-back',
    ),
    remarks: described(nullable(string), 'The latest remarks on its decision. A list cuts long ones short'),
    dueAt: nullable(instant),
    hoursUsed: number,
    breached: boolean,
  }),
);

function presentLevel(
  level: Level,
  position: number,
  timing: Timing,
): Omit<Infer<typeof levelShape>, 'coveredBy' | 'mayRemove'> {
  const { levelId, approvers, status, votes, clock } = level;
  const used = clock ? usedMs(clock, timing) : 0;
  return {
    levelId,
    levelNumber: position + 1,
    ...presentLevelDefinition(level),
    approvers,
    initiatorManager: level.followsManager ?? false,
    status,
    decidedBy: votes.map(({ approverId }) => approverId),
    actedBy: standInNames(level),
    startedAt: clock?.startedAt ?? null,
    decidedAt: decidedAtOf(level),
    remarks: isLevelFinished(level) ? (level.remarks ?? null) : null,
    dueAt: clock?.dueAt ?? null,
    hoursUsed: toHours(used),
    breached: hasBreached(level, timing.now),
  };
}

export const workflowFields = {
  requestId: string,
  requestNumber: string,
  title: string,
  description: nullable(string),
  templateType: oneOf(TEMPLATE_TYPES),
  template: nullable(object({ templateCode: string, version: count })),
  priority: oneOf(PRIORITIES),
  status: oneOf(REQUEST_STATUSES),
  initiator: person,
  openedBy: person,
  currentLevel: nullable(count),
  approvalLevels: list(levelShape),
  returned: described(
    nullable(object({ reason: string, by: person, at: instant })),
    'Is set while the request is sent back to a form',
  ),
  spectators: list(person),
  allowedActions: list(oneOf(ACTIONS)),
  dueAt: nullable(instant),
  breached: boolean,
  createdAt: instant,
  decidedAt: nullable(instant),
  closedAt: nullable(instant),
  ...clientFields,
};

export function presentWorkflow(
  {
    workflow,
    claim,
    now,
    calendar,
    standIns = [],
    dealerHold,
  }: InboxRow & ClockContext & Pick<RequestView, 'standIns' | 'dealerHold'>,
  { actor }: Call,
): ObjectOf<typeof workflowFields> {
  const dueAt = dueAtOf(workflow);
  const actions = allowedActions(workflow, claim, actor, dealerHold);
  return {
    requestId: workflow.requestId,
    requestNumber: workflow.requestNumber,
    title: workflow.title,
    description: workflow.description,
    templateType: workflow.templateType,
    template: workflow.template,
    priority: workflow.priority,
    status: workflow.status,
    initiator: workflow.initiator,
    currentLevel: workflow.currentLevel,
    openedBy: workflow.openedBy ?? workflow.initiator,
    approvalLevels: workflow.approvalLevels.map((level, position) => ({
      ...presentLevel(level, position, { now, calendar, priority: workflow.priority }),
      coveredBy: position + 1 === workflow.currentLevel ? standIns : [],
      mayRemove: actions.includes('removeLevel') && !whyCannotRemoveLevel(workflow, level, actor),
    })),
    returned: workflow.returned ?? null,
    spectators: workflow.spectators,
    allowedActions: actions,
    dueAt,
    breached: dueAt !== null && dueAt <= now,
    createdAt: workflow.createdAt,
    decidedAt: workflow.decidedAt,
    closedAt: workflow.closedAt,
    ...presentClientFacts(workflow),
  };
}

const rowFields = {
  ...workflowFields,
  claim: nullable(
    object({ activityType: string, dealer, budgetTracking, settlementState: oneOf(SETTLEMENT_STATES) }),
  ),
};

export const inboxRowView = view('WorkflowRow', object(rowFields), (row: InboxRow & ClockContext, call) => {
  const { claim } = row;
  const brief = claim && {
    activityType: claim.activityType,
    dealer: presentDealer(claim.dealer),
    budgetTracking: presentFigures(claim.budgetTracking),
    settlementState: settlementStateOf(claim),
  };
  return { ...presentWorkflow(row, call), claim: brief };
});

export const workflowView = view(
  'Workflow',
  object({ ...rowFields, ...formsFields, fieldDefinitions: definitionsShape }),
  (request: RequestView, call) => ({
    ...inboxRowView.present(request, call),
    ...presentForms(request.forms),
    fieldDefinitions: request.fieldDefinitions,
  }),
  ({ edition }) => edition,
);
