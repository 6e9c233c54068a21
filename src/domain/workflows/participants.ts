import { LIMITS } from '../limits.ts';
import { hasRole, isDealer, personOf, type User } from '../people/user.ts';
import { conflict, invalid, notFound, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { newEvent, levelRef, type WorkflowResult, type CommandContext } from './event.ts';
import {
  allowsInitiator,
  isClaimDealer,
  isDealerLevel,
  isInitiator,
  whyCannotAddApprover,
  whyCannotChangeSpectators,
  whyCannotReassign,
} from './rights.ts';
import { openLevel, suspendLevel } from './routing.ts';
import {
  currentLevelOf,
  DEFAULT_TAT_HOURS,
  idsOf,
  isFormLevel,
  retainViewers,
  newLevel,
  defineLevel,
  withLevel,
  approversYetToVote,
  type Level,
  type LevelDefinition,
  type Workflow,
} from './workflow.ts';

/** Says why this user cannot hold this level. `path` is the input field that named them. */
export function whyCannotHoldLevel(
  workflow: Workflow,
  level: LevelDefinition,
  user: User,
  path: string,
): Refusal | null {
  const unfit = (why: string): Refusal => invalid(path, `${user.email} ${why}`, 'UNFIT_APPROVER');
  if (isInitiator(workflow, user) && !allowsInitiator(level))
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

export function addApprover(workflow: Workflow, addition: Addition, context: CommandContext): WorkflowResult {
  const { user, level: number, levelName = 'Additional Approval', tatHours = DEFAULT_TAT_HOURS } = addition;
  const { approvalLevels, currentLevel } = workflow;
  const definition = defineLevel({
    levelName,
    tatHours,
    stepPersona: 'ADDITIONAL_APPROVER',
    approvers: [personOf(user)],
  });
  refuseIf(whyCannotHoldLevel(workflow, definition, user, 'email'));
  if (number > approvalLevels.length + 1)
    refuse(invalid('level', `must be at most ${approvalLevels.length + 1}`));
  refuseIf(whyCannotAddApprover(workflow, context.actor));
  if (approvalLevels.length >= LIMITS.levels)
    refuse(conflict('LIMIT_REACHED', `A request holds at most ${LIMITS.levels} levels.`));

  const current = currentLevelOf(workflow);
  const earliest = (currentLevel ?? 1) + (current && isFormLevel(current) ? 1 : 0);
  if (number < earliest)
    refuse(conflict('LEVEL_PASSED', `An approver can now be added at level ${earliest} or later.`));

  const level = newLevel(definition, context.newId(), 'ADDED', context.actor.userId);
  const longer = { ...workflow, approvalLevels: approvalLevels.toSpliced(number - 1, 0, level) };
  const takesOver = current && number === currentLevel;
  return {
    workflow: takesOver
      ? openLevel(withLevel(longer, suspendLevel(workflow, current, context)), level, context)
      : longer,
    events: [
      newEvent('LEVEL_ADDED', context.actor, {
        level: levelRef(longer, level),
        details: { approver: user.displayName, approverEmail: user.email },
      }),
    ],
  };
}

export interface Reassignment {
  user: User;
  /** Names the approver to replace. It is needed only where several have yet to decide. */
  fromEmail?: string;
  reason: string;
}

/** The level's clock runs on, because the request has waited just as long whoever holds it. */
export function reassign(
  workflow: Workflow,
  level: Level,
  { user, fromEmail, reason }: Reassignment,
  context: CommandContext,
): WorkflowResult {
  refuseIf(whyCannotHoldLevel(workflow, level, user, 'email'));
  refuseIf(whyCannotReassign(workflow, level, context.actor));
  const candidates = approversYetToVote(level).filter(
    ({ email }) => fromEmail === undefined || email === fromEmail,
  );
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
    workflow: retainViewers(withLevel(workflow, { ...level, approvers }), [replaced.userId]),
    events: [
      newEvent('LEVEL_REASSIGNED', context.actor, {
        level: levelRef(workflow, level),
        remarks: reason,
        details,
        informIds: [replaced.userId],
      }),
    ],
  };
}

export function addSpectator(workflow: Workflow, user: User, { actor }: CommandContext): WorkflowResult {
  refuseIf(whyCannotChangeSpectators(workflow, actor));
  const { spectators } = workflow;
  if (idsOf(spectators).includes(user.userId))
    refuse(conflict('ALREADY_SPECTATOR', `${user.email} is already a spectator.`));
  if (spectators.length >= LIMITS.spectators)
    refuse(conflict('LIMIT_REACHED', `A request holds at most ${LIMITS.spectators} spectators.`));
  return {
    workflow: { ...workflow, spectators: [...spectators, personOf(user)] },
    events: [
      newEvent('SPECTATOR_ADDED', actor, {
        details: { spectator: user.displayName },
        informIds: [user.userId],
      }),
    ],
  };
}

export function removeSpectator(
  workflow: Workflow,
  userId: string,
  { actor }: CommandContext,
): WorkflowResult {
  const leaving =
    workflow.spectators.find((spectator) => spectator.userId === userId) ?? refuse(notFound('spectator'));
  refuseIf(whyCannotChangeSpectators(workflow, actor));
  return {
    workflow: { ...workflow, spectators: workflow.spectators.filter((spectator) => spectator !== leaving) },
    events: [newEvent('SPECTATOR_REMOVED', actor, { details: { spectator: leaving.displayName } })],
  };
}
