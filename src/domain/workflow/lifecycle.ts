import type { Priority } from '../../../models/vocabulary.ts';
import { isDealer, personOf, type User } from '../people/user.ts';
import { forbidden, invalid, refuse, refuseIf } from '../refusal.ts';
import { pauseClock, runClock } from './clock.ts';
import { after, event, timingOf, type Outcome, type PayloadRules, type Turn } from './event.ts';
import {
  objectIfClosed,
  objectToCancelling,
  objectToClosing,
  objectToDraftWork,
  objectToPausing,
  objectToResuming,
} from './rights.ts';
import { advance, finish, followerIds } from './routing.ts';
import { objectToHolder } from './staffing.ts';
import {
  currentLevelOf,
  idsOf,
  keepInSight,
  newLevel,
  pendingWithIds,
  withLevel,
  type Level,
  type LevelPlan,
  type Workflow,
} from './workflow.ts';

export interface StaffedLevel extends LevelPlan {
  approvers: User[];
  /** The input field to blame if one of these approvers is unfit. */
  path: string;
}

export interface Opening extends Pick<
  Workflow,
  'requestId' | 'requestNumber' | 'title' | 'description' | 'templateType' | 'template' | 'priority'
> {
  levels: StaffedLevel[];
  spectators: User[];
  draft: boolean;
}

// No level before the first form can have a condition, so the payload has no say in the start.
const NO_PAYLOAD_YET: PayloadRules = { applies: () => true, extraLevel: () => null };

export function open({ levels, spectators, draft, ...heading }: Opening, turn: Turn): Outcome {
  const workflow: Workflow = {
    ...heading,
    status: 'DRAFT',
    initiator: personOf(turn.actor),
    currentLevel: null,
    approvalLevels: levels.map(({ path, approvers, ...plan }) =>
      newLevel({ ...plan, approvers: approvers.map(personOf) }, turn.newId(), 'TEMPLATE'),
    ),
    spectators: spectators.map(personOf),
    formerParticipantIds: [],
    isPrivate: draft,
    createdAt: turn.now,
    decidedAt: null,
    closedAt: null,
  };
  for (const level of levels) {
    for (const user of level.approvers) refuseIf(objectToHolder(workflow, level, user, level.path));
  }
  const events = [event('REQUEST_CREATED', turn.actor, { informIds: idsOf(spectators) })];
  return draft ? { workflow, events } : after(events, advance(workflow, turn, NO_PAYLOAD_YET));
}

export interface DraftEdit {
  title?: string;
  description?: string | null;
  priority?: Priority;
}

export function editDraft(workflow: Workflow, edit: DraftEdit, { actor }: Turn): Outcome {
  refuseIf(objectToDraftWork(workflow, actor));
  return {
    workflow: { ...workflow, ...edit },
    events: [event('REQUEST_EDITED', actor, { details: { fields: Object.keys(edit) } })],
  };
}

/** `activeIds` are those of the draft's approvers who are still active today. */
export function submitDraft(workflow: Workflow, activeIds: string[], turn: Turn): Outcome {
  refuseIf(objectToDraftWork(workflow, turn.actor));
  const leaver = workflow.approvalLevels
    .flatMap((level) => level.approvers)
    .find(({ userId }) => !activeIds.includes(userId));
  if (leaver) refuse(invalid('approvalLevels', `${leaver.email} is no longer active`, 'INACTIVE_USER'));
  const entry = event('REQUEST_SUBMITTED', turn.actor, { informIds: idsOf(workflow.spectators) });
  return after([entry], advance({ ...workflow, isPrivate: false }, turn, NO_PAYLOAD_YET));
}

function withCurrentLevel(workflow: Workflow, change: (level: Level) => Level): Workflow {
  const level = currentLevelOf(workflow);
  return level ? withLevel(workflow, change(level)) : workflow;
}

export function pause(workflow: Workflow, reason: string, turn: Turn): Outcome {
  refuseIf(objectToPausing(workflow, turn.actor));
  // A delegate sees only what waits for them, and must still be able to resume.
  const isCovering = pendingWithIds(workflow).some((userId) => turn.actor.coveringFor.includes(userId));
  return {
    workflow: {
      ...withCurrentLevel(isCovering ? keepInSight(workflow, [turn.actor.userId]) : workflow, (level) =>
        pauseClock(level, timingOf(workflow, turn)),
      ),
      status: 'PAUSED',
    },
    events: [
      event('REQUEST_PAUSED', turn.actor, {
        remarks: reason,
        informIds: [workflow.initiator.userId, ...pendingWithIds(workflow)],
      }),
    ],
  };
}

export function resume(workflow: Workflow, turn: Turn): Outcome {
  refuseIf(objectToResuming(workflow, turn.actor));
  return {
    workflow: {
      ...withCurrentLevel(workflow, (level) => runClock(level, timingOf(workflow, turn))),
      status: 'PENDING',
    },
    events: [event('REQUEST_RESUMED', turn.actor, { informIds: [workflow.initiator.userId] })],
  };
}

export function cancel(workflow: Workflow, reason: string, turn: Turn): Outcome {
  refuseIf(objectToCancelling(workflow, turn.actor));
  return finish(workflow, 'CANCELLED', turn.actor, reason, turn);
}

export function close(workflow: Workflow, closingRemarks: string | null, { actor, now }: Turn): Outcome {
  refuseIf(objectToClosing(workflow, actor));
  return {
    workflow: { ...workflow, closedAt: now },
    events: [event('REQUEST_CLOSED', actor, { remarks: closingRemarks })],
  };
}

export interface Comment {
  text: string;
  staffOnly?: boolean;
}

export function comment(workflow: Workflow, { text, staffOnly = false }: Comment, { actor }: Turn): Outcome {
  if (staffOnly && isDealer(actor)) refuse(forbidden('STAFF_ONLY', 'Only staff may write staff-only notes.'));
  refuseIf(objectIfClosed(workflow));
  const informIds = [...followerIds(workflow), ...pendingWithIds(workflow)];
  return { workflow, events: [event('COMMENT_ADDED', actor, { remarks: text, staffOnly, informIds })] };
}
