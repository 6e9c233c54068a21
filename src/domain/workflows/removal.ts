import type { Actor } from '../access/actor.ts';
import { can } from '../access/permissions.ts';
import { LIMITS } from '../limits.ts';
import { conflict, forbidden, refuseIf, type Refusal } from '../refusal.ts';
import {
  levelRef,
  newEvent,
  prependEvents,
  type CommandContext,
  type PayloadRules,
  type WorkflowResult,
} from './event.ts';
import { checkStatus } from './rights.ts';
import { advance } from './routing.ts';
import { claimDealerIds, isDealerLevel } from './separation.ts';
import { reviewersOf } from './template.ts';
import { idsOf, initiatorIds, isFormLevel, positionOf, type Level, type Workflow } from './workflow.ts';

// Takes off a level that a person added. It needs no reason, unlike a skip, so it is allowed only to those who could
// skip the level, and only while it undoes no decision and lets nothing through.

/** Gives those whose request it is, and those who fill in its forms. */
const ownerIds = (workflow: Workflow): string[] => [
  ...initiatorIds(workflow),
  ...claimDealerIds(workflow),
  ...workflow.approvalLevels
    .filter(isFormLevel)
    .flatMap(({ approvers, votes }) => [...idsOf(approvers), ...votes.map(({ castById }) => castById)]),
];

function checkMayRemove(workflow: Workflow, level: Level, actor: Actor): Refusal | null {
  if (level.addedById === actor.userId) return null;
  if (ownerIds(workflow).includes(actor.userId))
    return forbidden(
      'SELF_APPROVAL',
      'Nobody may take an approver off their own request or form, unless they added them.',
    );
  if (!can(actor, 'requests.steer'))
    return forbidden(
      'NOT_YOURS_TO_REMOVE',
      'Only whoever added an approver, or an administrator, may take them off.',
    );
  return (workflow.removedLevels?.length ?? 0) < LIMITS.levels
    ? null
    : conflict(
        'LIMIT_REACHED',
        `Administrators may take at most ${LIMITS.levels} approvers off one request.`,
      );
}

/**
 * A send-back clears the votes, so a level that was open before one may have been the one that sent it back. A level
 * keeps its clock only while it is open or suspended.
 */
const hasHadItsTurn = ({ round, votes, status, clock }: Level): boolean =>
  round > 1 || votes.length > 0 || status === 'SKIPPED' || (round === 1 && clock === null);

/** True if a suspended level would resume, or another review of the same form is certain to follow. */
const isFollowedByReview = (workflow: Workflow, level: Level): boolean =>
  reviewersOf(workflow.approvalLevels, positionOf(workflow, level)).some(
    (later) => later.clock !== null || (later.condition === null && !isDealerLevel(workflow, later)),
  );

function checkIsRemovable(workflow: Workflow, level: Level): Refusal | null {
  if (hasHadItsTurn(level))
    return conflict('LEVEL_SETTLED', 'This approver has had their turn, so they cannot be taken off.');
  return level.status === 'PENDING' && !isFollowedByReview(workflow, level)
    ? conflict(
        'LAST_REVIEW',
        'Only this approver is left, so taking them off would count as an approval. Skip the level with a reason instead.',
      )
    : null;
}

const NOT_ADDED = conflict('NOT_ADDED', 'Only an approver whom someone added can be taken off.');

export const whyCannotRemoveLevel = (workflow: Workflow, level: Level, actor: Actor): Refusal | null =>
  level.origin === 'ADDED'
    ? (checkMayRemove(workflow, level, actor) ??
      checkStatus(workflow, 'DRAFT', 'PENDING') ??
      checkIsRemovable(workflow, level))
    : NOT_ADDED;

/** The approver no longer sees the request, unless it names them elsewhere, since they may be the wrong person. */
export function removeLevel(
  before: Workflow,
  level: Level,
  context: CommandContext,
  rules: PayloadRules,
): WorkflowResult {
  const { actor } = context;
  refuseIf(whyCannotRemoveLevel(before, level, actor));
  const skipped: Level = { ...level, status: 'SKIPPED', skippedById: actor.userId, clock: null };
  const workflow = {
    ...before,
    approvalLevels: before.approvalLevels.toSpliced(positionOf(before, level), 1),
    ...(level.addedById !== actor.userId && { removedLevels: [...(before.removedLevels ?? []), skipped] }),
  };
  const entry = newEvent('LEVEL_REMOVED', actor, {
    level: levelRef(before, level),
    details: {
      approver: level.approvers.map(({ displayName }) => displayName).join(', '),
      approverEmail: level.approvers.map(({ email }) => email).join(', '),
    },
    informIds: [
      before.initiator.userId,
      ...(level.addedById ? [level.addedById] : []),
      ...(level.round > 0 ? idsOf(level.approvers) : []),
    ],
  });
  return level.status === 'PENDING'
    ? prependEvents([entry], advance(workflow, context, rules))
    : { workflow, events: [entry] };
}
