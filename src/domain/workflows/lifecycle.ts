import type { Priority } from '../../../models/vocabulary.ts';
import { isDealer, personOf, type User } from '../people/user.ts';
import { forbidden, invalid, refuse, refuseIf } from '../refusal.ts';
import { pauseClock, runClock } from './clock.ts';
import {
  prependEvents,
  newEvent,
  timingOf,
  type WorkflowResult,
  type PayloadRules,
  type CommandContext,
} from './event.ts';
import {
  checkNotClosed,
  whyCannotCancel,
  whyCannotClose,
  whyCannotEditDraft,
  whyCannotPause,
  whyCannotResume,
} from './rights.ts';
import { advance, finishWorkflow, followerIds } from './routing.ts';
import { whyCannotHoldLevel } from './participants.ts';
import {
  currentLevelOf,
  idsOf,
  retainViewers,
  newLevel,
  pendingWithIds,
  withLevel,
  type Level,
  type LevelDefinition,
  type Workflow,
} from './workflow.ts';

export interface ResolvedLevel extends LevelDefinition {
  approvers: User[];
  /** A refusal names this input field if one of the approvers cannot hold the level. */
  path: string;
}

export interface NewWorkflow extends Pick<
  Workflow,
  'requestId' | 'requestNumber' | 'title' | 'description' | 'templateType' | 'template' | 'priority'
> {
  levels: ResolvedLevel[];
  spectators: User[];
  draft: boolean;
}

// No level before the first form can have a condition, so the payload does not matter at the start.
const NO_PAYLOAD_YET: PayloadRules = { applies: () => true, extraLevel: () => null };

export function openWorkflow(
  { levels, spectators, draft, ...heading }: NewWorkflow,
  context: CommandContext,
): WorkflowResult {
  const workflow: Workflow = {
    ...heading,
    status: 'DRAFT',
    initiator: personOf(context.actor),
    currentLevel: null,
    approvalLevels: levels.map(({ path, approvers, ...definition }) =>
      newLevel({ ...definition, approvers: approvers.map(personOf) }, context.newId(), 'TEMPLATE'),
    ),
    spectators: spectators.map(personOf),
    formerParticipantIds: [],
    isPrivate: draft,
    createdAt: context.now,
    decidedAt: null,
    closedAt: null,
  };
  for (const level of levels) {
    for (const user of level.approvers) refuseIf(whyCannotHoldLevel(workflow, level, user, level.path));
  }
  const events = [newEvent('REQUEST_CREATED', context.actor, { informIds: idsOf(spectators) })];
  return draft ? { workflow, events } : prependEvents(events, advance(workflow, context, NO_PAYLOAD_YET));
}

export interface DraftEdit {
  title?: string;
  description?: string | null;
  priority?: Priority;
}

export function editDraft(workflow: Workflow, edit: DraftEdit, { actor }: CommandContext): WorkflowResult {
  refuseIf(whyCannotEditDraft(workflow, actor));
  return {
    workflow: { ...workflow, ...edit },
    events: [newEvent('REQUEST_EDITED', actor, { details: { fields: Object.keys(edit) } })],
  };
}

/** `activeIds` are those of the draft's approvers who are still active today. */
export function submitDraft(
  workflow: Workflow,
  activeIds: string[],
  context: CommandContext,
): WorkflowResult {
  refuseIf(whyCannotEditDraft(workflow, context.actor));
  const leaver = workflow.approvalLevels
    .flatMap((level) => level.approvers)
    .find(({ userId }) => !activeIds.includes(userId));
  if (leaver) refuse(invalid('approvalLevels', `${leaver.email} is no longer active`, 'INACTIVE_USER'));
  const entry = newEvent('REQUEST_SUBMITTED', context.actor, { informIds: idsOf(workflow.spectators) });
  return prependEvents([entry], advance({ ...workflow, isPrivate: false }, context, NO_PAYLOAD_YET));
}

function withCurrentLevel(workflow: Workflow, change: (level: Level) => Level): Workflow {
  const level = currentLevelOf(workflow);
  return level ? withLevel(workflow, change(level)) : workflow;
}

export function pause(workflow: Workflow, reason: string, context: CommandContext): WorkflowResult {
  refuseIf(whyCannotPause(workflow, context.actor));
  // A delegate sees only the requests that wait for them. One who pauses must go on seeing it, to resume it.
  const isCovering = pendingWithIds(workflow).some((userId) => context.actor.coveringFor.includes(userId));
  return {
    workflow: {
      ...withCurrentLevel(isCovering ? retainViewers(workflow, [context.actor.userId]) : workflow, (level) =>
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
  if (staffOnly && isDealer(actor)) refuse(forbidden('STAFF_ONLY', 'Only staff may write staff-only notes.'));
  refuseIf(checkNotClosed(workflow));
  const informIds = [...followerIds(workflow), ...pendingWithIds(workflow)];
  return { workflow, events: [newEvent('COMMENT_ADDED', actor, { remarks: text, staffOnly, informIds })] };
}
