import { LIMITS } from '../limits.ts';
import { hasRole, isDealer, personOf, type User } from '../people/user.ts';
import { conflict, invalid, notFound, refuse, refuseIf, type Objection } from '../refusal.ts';
import { event, levelRef, type Outcome, type Turn } from './event.ts';
import {
  admitsInitiator,
  isClaimDealer,
  isDealerLevel,
  isInitiator,
  objectToAddingApprover,
  objectToChangingSpectators,
  objectToReassigning,
} from './rights.ts';
import { openLevel, setAside } from './routing.ts';
import {
  currentLevelOf,
  DEFAULT_TAT_HOURS,
  idsOf,
  isAnchor,
  keepInSight,
  newLevel,
  plainLevel,
  withLevel,
  yetToVote,
  type Level,
  type LevelPlan,
  type Workflow,
} from './workflow.ts';

/** Why this user cannot hold this level. `path` names the field that named them. */
export function objectToHolder(
  workflow: Workflow,
  level: LevelPlan,
  user: User,
  path: string,
): Objection | null {
  const unfit = (why: string): Objection => invalid(path, `${user.email} ${why}`, 'UNFIT_APPROVER');
  if (isInitiator(workflow, user) && !admitsInitiator(level))
    return unfit('is the initiator, and nobody approves their own request');
  if (isClaimDealer(workflow, user) && !isDealerLevel(workflow, level))
    return unfit("is the claim's dealer, and nobody approves their own claim");
  const needsStaff =
    workflow.templateType === 'DEALER_CLAIM' &&
    level.stepPersona !== 'DEALER' &&
    level.stepPersona !== 'ADDITIONAL_APPROVER';
  if (needsStaff && isDealer(user)) return unfit(`is a dealer, and "${level.levelName}" needs staff`);
  if (level.requiredRole && !hasRole(user, level.requiredRole))
    return unfit(`lacks the ${level.requiredRole} role that "${level.levelName}" needs`);
  return null;
}

export interface Addition {
  user: User;
  /** The number that the new level takes. */
  level: number;
  levelName?: string;
  tatHours?: number;
}

export function addApprover(workflow: Workflow, addition: Addition, turn: Turn): Outcome {
  const { user, level: number, levelName = 'Additional Approval', tatHours = DEFAULT_TAT_HOURS } = addition;
  const { approvalLevels, currentLevel } = workflow;
  const plan = plainLevel({
    levelName,
    tatHours,
    stepPersona: 'ADDITIONAL_APPROVER',
    approvers: [personOf(user)],
  });
  refuseIf(objectToHolder(workflow, plan, user, 'email'));
  if (number > approvalLevels.length + 1)
    refuse(invalid('level', `must be at most ${approvalLevels.length + 1}`));
  refuseIf(objectToAddingApprover(workflow, turn.actor));
  if (approvalLevels.length >= LIMITS.levels)
    refuse(conflict('LIMIT_REACHED', `A request holds at most ${LIMITS.levels} levels.`));

  const current = currentLevelOf(workflow);
  const earliest = (currentLevel ?? 1) + (current && isAnchor(current) ? 1 : 0);
  if (number < earliest)
    refuse(conflict('LEVEL_PASSED', `An approver can now be added at level ${earliest} or later.`));

  const level = newLevel(plan, turn.newId(), 'ADDED', turn.actor.userId);
  const longer = { ...workflow, approvalLevels: approvalLevels.toSpliced(number - 1, 0, level) };
  const takesOver = current && number === currentLevel;
  return {
    workflow: takesOver
      ? openLevel(withLevel(longer, setAside(workflow, current, turn)), level, turn)
      : longer,
    events: [
      event('LEVEL_ADDED', turn.actor, {
        level: levelRef(longer, level),
        details: { approver: user.displayName, approverEmail: user.email },
      }),
    ],
  };
}

export interface Reassignment {
  user: User;
  /** Whom to replace; needed only where several approvers have yet to decide. */
  fromEmail?: string;
  reason: string;
}

/** The clock runs on: the request has waited just as long, whoever holds it. */
export function reassign(
  workflow: Workflow,
  level: Level,
  { user, fromEmail, reason }: Reassignment,
  turn: Turn,
): Outcome {
  refuseIf(objectToHolder(workflow, level, user, 'email'));
  refuseIf(objectToReassigning(workflow, level, turn.actor));
  const candidates = yetToVote(level).filter(({ email }) => fromEmail === undefined || email === fromEmail);
  const [replaced] = candidates;
  if (!replaced || candidates.length > 1)
    refuse(invalid('fromEmail', 'must name one approver who has yet to decide this level'));
  if (
    idsOf(level.approvers).includes(user.userId) ||
    level.votes.some(({ castById }) => castById === user.userId)
  ) {
    refuse(conflict('ALREADY_APPROVER', `${user.email} already has a say at "${level.levelName}".`));
  }

  const approvers = level.approvers.map((approver) => (approver === replaced ? personOf(user) : approver));
  const details = {
    from: replaced.displayName,
    fromEmail: replaced.email,
    to: user.displayName,
    toEmail: user.email,
  };
  return {
    workflow: keepInSight(withLevel(workflow, { ...level, approvers }), [replaced.userId]),
    events: [
      event('LEVEL_REASSIGNED', turn.actor, {
        level: levelRef(workflow, level),
        remarks: reason,
        details,
        informIds: [replaced.userId],
      }),
    ],
  };
}

export function addSpectator(workflow: Workflow, user: User, { actor }: Turn): Outcome {
  refuseIf(objectToChangingSpectators(workflow, actor));
  const { spectators } = workflow;
  if (idsOf(spectators).includes(user.userId))
    refuse(conflict('ALREADY_SPECTATOR', `${user.email} is already a spectator.`));
  if (spectators.length >= LIMITS.spectators)
    refuse(conflict('LIMIT_REACHED', `A request holds at most ${LIMITS.spectators} spectators.`));
  return {
    workflow: { ...workflow, spectators: [...spectators, personOf(user)] },
    events: [
      event('SPECTATOR_ADDED', actor, { details: { spectator: user.displayName }, informIds: [user.userId] }),
    ],
  };
}

export function removeSpectator(workflow: Workflow, userId: string, { actor }: Turn): Outcome {
  const leaving =
    workflow.spectators.find((spectator) => spectator.userId === userId) ?? refuse(notFound('spectator'));
  refuseIf(objectToChangingSpectators(workflow, actor));
  return {
    workflow: { ...workflow, spectators: workflow.spectators.filter((spectator) => spectator !== leaving) },
    events: [event('SPECTATOR_REMOVED', actor, { details: { spectator: leaving.displayName } })],
  };
}
