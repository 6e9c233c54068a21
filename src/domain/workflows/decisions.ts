import type { EventType, LevelStatus } from '../../../models/vocabulary.ts';
import { isMember, isStaff, personOf } from '../people/user.ts';
import { refuseIf } from '../refusal.ts';
import { isOverdue, stopClock, usedMs } from './clock.ts';
import {
  prependEvents,
  newEvent,
  levelRef,
  timingOf,
  type Json,
  type WorkflowResult,
  type PayloadRules,
  type CommandContext,
  type WorkflowEvent,
} from './event.ts';
import { withRemarks } from './remarks.ts';
import { whyCannotAct, whyCannotDecide, whyCannotSkip, representedApprover } from './rights.ts';
import { advance, finishWorkflow, returnTo } from './routing.ts';
import {
  formLevelBefore,
  isFormLevel,
  retainViewers,
  withLevel,
  withoutReturn,
  type Level,
  type Workflow,
} from './workflow.ts';

interface VoteInput {
  type: EventType;
  remarks: string | null;
  details?: Record<string, Json>;
}

const finishLevel = (
  workflow: Workflow,
  level: Level,
  status: LevelStatus,
  context: CommandContext,
): Workflow => withLevel(workflow, { ...stopClock(level, timingOf(workflow, context)), status });

/** Records one approver's vote, with who cast it and how long it took. */
function recordVote(
  workflow: Workflow,
  level: Level,
  vote: VoteInput,
  context: CommandContext,
): { workflow: Workflow; level: Level; entry: WorkflowEvent } {
  const { actor, now } = context;
  const approver = representedApprover(level, actor) ?? actor;
  const onBehalfOf = approver.userId === actor.userId ? null : approver;
  const voter = !isStaff(actor) && !isFormLevel(level) && { isByDealer: true };
  const isByMember = onBehalfOf !== null && isMember(actor);
  const caster = {
    castById: actor.userId,
    ...(onBehalfOf && { castByName: actor.displayName }),
    ...(isByMember && { isByMember }),
  };
  // A delegate goes on seeing the request. A member sees it only for as long as they belong to the dealer.
  const seen = onBehalfOf && !isByMember ? retainViewers(workflow, [actor.userId]) : workflow;
  const voted = {
    ...withRemarks(level, vote.remarks),
    votes: [...level.votes, { approverId: approver.userId, ...caster, ...voter, at: now }],
  };
  const turnaround = level.clock && {
    usedMs: usedMs(level.clock, timingOf(workflow, context)),
    breached: isOverdue(level, now),
  };
  return {
    workflow: withLevel(seen, voted),
    level: voted,
    entry: newEvent(vote.type, actor, {
      ...vote,
      details: { ...vote.details, ...voter },
      onBehalfOf,
      level: levelRef(workflow, level),
      turnaround,
    }),
  };
}

function voteAndAdvance(
  vote: VoteInput,
  before: Workflow,
  target: Level,
  context: CommandContext,
  rules: PayloadRules,
): WorkflowResult {
  const { workflow, level, entry } = recordVote(before, target, vote, context);
  if (level.votes.length < level.quorum) return { workflow, events: [entry] };
  return prependEvents([entry], advance(finishLevel(workflow, level, 'APPROVED', context), context, rules));
}

export function approve(
  workflow: Workflow,
  level: Level,
  comments: string | null,
  context: CommandContext,
  rules: PayloadRules,
): WorkflowResult {
  refuseIf(whyCannotDecide(workflow, level, context.actor));
  return voteAndAdvance({ type: 'LEVEL_APPROVED', remarks: comments }, workflow, level, context, rules);
}

export function completeFormLevel(
  workflow: Workflow,
  level: Level,
  vote: VoteInput,
  context: CommandContext,
  rules: PayloadRules,
): WorkflowResult {
  refuseIf(whyCannotAct(workflow, level, context.actor));
  return voteAndAdvance(vote, withoutReturn(workflow), level, context, rules);
}

export interface Rejection {
  reason: string;
  final?: boolean;
}

/** One rejection decides a level, whatever its quorum. */
export function reject(
  before: Workflow,
  target: Level,
  { reason, final }: Rejection,
  context: CommandContext,
): WorkflowResult {
  refuseIf(whyCannotDecide(before, target, context.actor));
  const formLevel = final ? undefined : formLevelBefore(before, target);
  const details = { returnedTo: formLevel?.levelName ?? null };
  const { workflow, level, entry } = recordVote(
    before,
    target,
    { type: 'LEVEL_REJECTED', remarks: reason, details },
    context,
  );
  if (!formLevel)
    return prependEvents(
      [entry],
      finishWorkflow(finishLevel(workflow, level, 'REJECTED', context), 'REJECTED', null, reason, context),
    );
  return {
    workflow: {
      ...returnTo(workflow, formLevel, context),
      returned: { reason, by: personOf(context.actor), at: context.now },
    },
    events: [{ ...entry, informIds: [workflow.initiator.userId] }],
  };
}

export function skip(
  workflow: Workflow,
  level: Level,
  reason: string,
  context: CommandContext,
  rules: PayloadRules,
): WorkflowResult {
  refuseIf(whyCannotSkip(workflow, level, context.actor));
  const entry = newEvent('LEVEL_SKIPPED', context.actor, {
    level: levelRef(workflow, level),
    remarks: reason,
    informIds: [workflow.initiator.userId],
  });
  const skipped = {
    ...withRemarks(level, reason),
    skippedById: context.actor.userId,
    skippedByName: context.actor.displayName,
  };
  return prependEvents([entry], advance(finishLevel(workflow, skipped, 'SKIPPED', context), context, rules));
}
