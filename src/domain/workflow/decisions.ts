import type { ActivityType, LevelStatus } from '../../../models/vocabulary.ts';
import { refuseIf } from '../refusal.ts';
import { isOverdue, stopClock, usedMs } from './clock.ts';
import {
  after,
  event,
  levelRef,
  timingOf,
  type Json,
  type Outcome,
  type PayloadRules,
  type Turn,
  type WorkflowEvent,
} from './event.ts';
import { objectToActing, objectToDeciding, objectToSkipping, seatOf } from './rights.ts';
import { advance, finish, returnTo } from './routing.ts';
import { anchorBefore, keepInSight, withLevel, type Level, type Workflow } from './workflow.ts';

interface Say {
  type: ActivityType;
  remarks: string | null;
  details?: Record<string, Json>;
}

const settle = (workflow: Workflow, level: Level, status: LevelStatus, turn: Turn): Workflow =>
  withLevel(workflow, { ...stopClock(level, timingOf(workflow, turn)), status });

/** Records one approver's say, with who gave it and how long it took. */
function record(
  workflow: Workflow,
  level: Level,
  say: Say,
  turn: Turn,
): { workflow: Workflow; level: Level; entry: WorkflowEvent } {
  const { actor, now } = turn;
  const seat = seatOf(level, actor) ?? actor;
  const onBehalfOf = seat.userId === actor.userId ? null : seat;
  const voted = {
    ...level,
    votes: [...level.votes, { approverId: seat.userId, castById: actor.userId, at: now }],
  };
  const turnaround = level.clock && {
    usedMs: usedMs(level.clock, timingOf(workflow, turn)),
    breached: isOverdue(level, now),
  };
  return {
    workflow: withLevel(onBehalfOf ? keepInSight(workflow, [actor.userId]) : workflow, voted),
    level: voted,
    entry: event(say.type, actor, { ...say, onBehalfOf, level: levelRef(workflow, level), turnaround }),
  };
}

function passWith(say: Say, before: Workflow, target: Level, turn: Turn, rules: PayloadRules): Outcome {
  const { workflow, level, entry } = record(before, target, say, turn);
  if (level.votes.length < level.quorum) return { workflow, events: [entry] };
  return after([entry], advance(settle(workflow, level, 'APPROVED', turn), turn, rules));
}

export function approve(
  workflow: Workflow,
  level: Level,
  comments: string | null,
  turn: Turn,
  rules: PayloadRules,
): Outcome {
  refuseIf(objectToDeciding(workflow, level, turn.actor));
  return passWith({ type: 'LEVEL_APPROVED', remarks: comments }, workflow, level, turn, rules);
}

export function completeAnchor(
  workflow: Workflow,
  level: Level,
  say: Say,
  turn: Turn,
  rules: PayloadRules,
): Outcome {
  refuseIf(objectToActing(workflow, level, turn.actor));
  return passWith(say, workflow, level, turn, rules);
}

export interface Rejection {
  reason: string;
  final?: boolean;
}

/** One rejection settles a level, whatever its quorum. */
export function reject(before: Workflow, target: Level, { reason, final }: Rejection, turn: Turn): Outcome {
  refuseIf(objectToDeciding(before, target, turn.actor));
  const anchor = final ? undefined : anchorBefore(before, target);
  const details = { returnedTo: anchor?.levelName ?? null };
  const { workflow, level, entry } = record(
    before,
    target,
    { type: 'LEVEL_REJECTED', remarks: reason, details },
    turn,
  );
  if (!anchor)
    return after([entry], finish(settle(workflow, level, 'REJECTED', turn), 'REJECTED', null, reason, turn));
  return {
    workflow: returnTo(workflow, anchor, turn),
    events: [{ ...entry, informIds: [workflow.initiator.userId] }],
  };
}

export function skip(
  workflow: Workflow,
  level: Level,
  reason: string,
  turn: Turn,
  rules: PayloadRules,
): Outcome {
  refuseIf(objectToSkipping(workflow, level, turn.actor));
  const entry = event('LEVEL_SKIPPED', turn.actor, {
    level: levelRef(workflow, level),
    remarks: reason,
    informIds: [workflow.initiator.userId],
  });
  return after([entry], advance(settle(workflow, level, 'SKIPPED', turn), turn, rules));
}
