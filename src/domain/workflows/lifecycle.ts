import type { Priority } from '../../../models/vocabulary.ts';
import { actingIds } from '../access/outlets.ts';
import { LIMITS } from '../limits.ts';
import { isStaff, personOf, type Person, type User } from '../people/user.ts';
import { forbidden, invalid, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { pauseClock, runClock } from './clock.ts';
import {
  definitionDetails,
  newEvent,
  prependEvents,
  timingOf,
  type CommandContext,
  type Json,
  type PayloadRules,
  type WorkflowResult,
} from './event.ts';
import { changedFieldKeys, type FieldValues } from './own-fields.ts';
import { approverRemoved, whyCannotHoldLevel } from './participants.ts';
import {
  checkNotClosed,
  isInitiator,
  whyCannotCancel,
  whyCannotClose,
  whyCannotEditDraft,
  whyCannotPause,
  whyCannotResume,
} from './rights.ts';
import { advance, finishWorkflow, followerIds } from './routing.ts';
import {
  currentLevelOf,
  idsOf,
  keepInSightOf,
  newLevel,
  pendingWithIds,
  viewerIds,
  withLevel,
  type Level,
  type LevelDefinition,
  type Workflow,
} from './workflow.ts';

export interface ResolvedLevel extends LevelDefinition, Pick<Level, 'followsManager'> {
  approvers: User[];
  /** A refusal names this input field if one of the approvers cannot hold the level. */
  path: string;
}

export interface NewWorkflow extends Pick<
  Workflow,
  | 'requestId'
  | 'requestNumber'
  | 'title'
  | 'description'
  | 'templateType'
  | 'template'
  | 'priority'
  | 'externalId'
  | 'fields'
> {
  /** The initiator need not be the one who opens it. */
  initiator: Person;
  /** What the payload adds to the first entry of the trail. */
  details?: Record<string, Json>;
  levels: ResolvedLevel[];
  spectators: User[];
  draft: boolean;
}

// No level before the first form can have a condition, so the payload does not matter at the start.
const NO_PAYLOAD_YET: PayloadRules = { applies: () => true, extraLevel: () => null };

/**
 * Gives the approvers who can hold the level. An unfit one normally refuses the request. But as long as the others
 * can meet the quorum, they are just dropped if they are inactive, are the initiator, or were named by a template,
 * which the caller cannot correct.
 */
function fitApprovers(workflow: Workflow, level: Level, { approvers, path }: ResolvedLevel): User[] {
  const whyNot = (user: User): Refusal | null => whyCannotHoldLevel(workflow, level, user, path);
  const fit = approvers.filter((user) => !whyNot(user));
  for (const user of approvers) {
    const mayBeDropped = workflow.template !== null || !user.isActive || isInitiator(workflow, user);
    if (!mayBeDropped || fit.length < level.quorum) refuseIf(whyNot(user));
  }
  return fit;
}

/** Gives the workflow with these levels in place of any others, and an event for each approver who was dropped. */
function withNewLevels(before: Workflow, levels: ResolvedLevel[], context: CommandContext): WorkflowResult {
  const named = levels.map((resolved) => {
    const { path, approvers, ...definition } = resolved;
    return { resolved, level: newLevel({ ...definition, approvers }, context.newId(), 'TEMPLATE') };
  });
  const unchecked = { ...before, approvalLevels: named.map(({ level }) => level) };
  const approvalLevels = named.map(({ level, resolved }) => ({
    ...level,
    approvers: fitApprovers(unchecked, level, resolved).map(personOf),
  }));
  const workflow = { ...before, approvalLevels };
  const events = named.flatMap(({ level }, position) =>
    level.approvers
      .filter(({ userId }) => !approvalLevels[position]?.approvers.some((kept) => kept.userId === userId))
      .map((dropped) => approverRemoved(workflow, level, dropped, 'They cannot hold this level.')),
  );
  return { workflow, events };
}

export function openWorkflow(
  { initiator, details: payloadDetails, levels, spectators, draft, ...fields }: NewWorkflow,
  context: CommandContext,
): WorkflowResult {
  const empty: Workflow = {
    ...fields,
    status: 'DRAFT',
    initiator: personOf(initiator),
    ...(initiator.userId !== context.actor.userId && { openedBy: personOf(context.actor) }),
    currentLevel: null,
    approvalLevels: [],
    spectators: spectators.map(personOf),
    formerParticipantIds: [],
    isPrivate: draft,
    createdAt: context.now,
    updatedAt: context.now,
    decidedAt: null,
    closedAt: null,
  };
  const { workflow, events: removals } = withNewLevels(empty, levels, context);
  const details = {
    ...payloadDetails,
    templateType: workflow.templateType,
    initiatorId: workflow.initiator.userId,
    levels: workflow.approvalLevels.map(definitionDetails),
  };
  const events = [
    newEvent('REQUEST_CREATED', context.actor, { details, informIds: idsOf([initiator, ...spectators]) }),
    ...removals,
  ];
  return draft ? { workflow, events } : prependEvents(events, advance(workflow, context, NO_PAYLOAD_YET));
}

export interface DraftEdit {
  title?: string;
  description?: string | null;
  priority?: Priority;
  externalId?: string | null;
  /** These replace all of the draft's values. */
  fields?: FieldValues;
  /** These replace all of the draft's levels. */
  levels?: ResolvedLevel[];
}

export function editDraft(
  before: Workflow,
  { levels, fields: values, ...heading }: DraftEdit,
  context: CommandContext,
): WorkflowResult {
  refuseIf(whyCannotEditDraft(before, context.actor));
  const edited = { ...before, ...heading, ...(values && { fields: values }) };
  const changedKeys = changedFieldKeys(before.fields ?? {}, edited.fields ?? {});
  const fields = [...Object.keys(heading), ...changedKeys.map((key) => `fields.${key}`)];
  if (!levels)
    return { workflow: edited, events: [newEvent('REQUEST_EDITED', context.actor, { details: { fields } })] };

  // The levels are now the initiator's own choice, so the request must not pass for one that follows a template.
  const former = before.template && before.fields && { formerTemplate: before.template };
  const result = withNewLevels({ ...edited, ...former, template: null }, levels, context);
  const details = {
    fields: [...fields, 'approvalLevels'],
    levels: result.workflow.approvalLevels.map(definitionDetails),
    ...(before.template && { formerTemplateCode: before.template.templateCode }),
  };
  return prependEvents([newEvent('REQUEST_EDITED', context.actor, { details })], result);
}

/** `activeIds` are those of the draft's approvers who are still active today. */
export function submitDraft(
  workflow: Workflow,
  activeIds: string[],
  context: CommandContext,
): WorkflowResult {
  refuseIf(whyCannotEditDraft(workflow, context.actor));
  const events = [newEvent('REQUEST_SUBMITTED', context.actor, { informIds: idsOf(workflow.spectators) })];
  const approvalLevels = workflow.approvalLevels.map((level) => {
    const approvers = level.approvers.filter(({ userId }) => activeIds.includes(userId));
    for (const leaver of level.approvers.filter((approver) => !approvers.includes(approver))) {
      if (approvers.length < level.quorum)
        refuse(
          invalid(
            'approvalLevels',
            `${leaver.email} (${leaver.displayName}) is no longer active. Edit the draft to name someone else`,
            'INACTIVE_USER',
          ),
        );
      events.push(approverRemoved(workflow, level, leaver, 'They are no longer active.'));
    }
    return { ...level, approvers };
  });
  return prependEvents(
    events,
    advance({ ...workflow, approvalLevels, isPrivate: false }, context, NO_PAYLOAD_YET),
  );
}

function withCurrentLevel(workflow: Workflow, change: (level: Level) => Level): Workflow {
  const level = currentLevelOf(workflow);
  return level ? withLevel(workflow, change(level)) : workflow;
}

export function pause(workflow: Workflow, reason: string, context: CommandContext): WorkflowResult {
  refuseIf(whyCannotPause(workflow, context.actor));
  return {
    workflow: {
      ...withCurrentLevel(keepInSightOf(workflow, context.actor), (level) =>
        pauseClock(level, timingOf(workflow, context)),
      ),
      status: 'PAUSED',
    },
    events: [
      newEvent('REQUEST_PAUSED', context.actor, {
        remarks: reason,
        informIds: [workflow.initiator.userId, ...pendingWithIds(workflow)],
      }),
    ],
  };
}

export function resume(workflow: Workflow, context: CommandContext): WorkflowResult {
  refuseIf(whyCannotResume(workflow, context.actor));
  return {
    workflow: {
      ...withCurrentLevel(workflow, (level) => runClock(level, timingOf(workflow, context))),
      status: 'PENDING',
    },
    events: [newEvent('REQUEST_RESUMED', context.actor, { informIds: [workflow.initiator.userId] })],
  };
}

export function cancel(workflow: Workflow, reason: string, context: CommandContext): WorkflowResult {
  refuseIf(whyCannotCancel(workflow, context.actor));
  return finishWorkflow(workflow, 'CANCELLED', context.actor, reason, context);
}

export function close(
  workflow: Workflow,
  closingRemarks: string | null,
  { actor, now }: CommandContext,
): WorkflowResult {
  refuseIf(whyCannotClose(workflow, actor));
  return {
    workflow: { ...workflow, closedAt: now },
    events: [newEvent('REQUEST_CLOSED', actor, { remarks: closingRemarks })],
  };
}

export interface Comment {
  text: string;
  staffOnly?: boolean;
}

export function comment(
  workflow: Workflow,
  { text, staffOnly = false }: Comment,
  { actor }: CommandContext,
): WorkflowResult {
  if (staffOnly && !isStaff(actor)) refuse(forbidden('STAFF_ONLY', 'Only staff may write staff-only notes.'));
  refuseIf(checkNotClosed(workflow));
  const readerIds = viewerIds(workflow);
  // A member hears of later comments through their dealer.
  const commenterId = actingIds(actor).find((userId) => readerIds.includes(userId)) ?? actor.userId;
  const earlierIds = (workflow.commenterIds ?? []).filter((userId) => userId !== commenterId);
  const informIds = [
    ...followerIds(workflow),
    ...pendingWithIds(workflow),
    ...earlierIds.filter((userId) => readerIds.includes(userId)),
  ];
  return {
    workflow: { ...workflow, commenterIds: [...earlierIds, commenterId].slice(-LIMITS.commenters) },
    events: [newEvent('COMMENT_ADDED', actor, { remarks: text, staffOnly, informIds })],
  };
}
