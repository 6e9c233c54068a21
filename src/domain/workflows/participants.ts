import { meetsRole, HOLDER_NAMES } from '../access/permissions.ts';
import { LIMITS } from '../limits.ts';
import { isMember, isStaff, personOf, type Person, type User } from '../people/user.ts';
import { conflict, invalid, notFound, refuse, refuseIf, type Refusal } from '../refusal.ts';
import {
  definitionDetails,
  levelRef,
  newEvent,
  type CommandContext,
  type Json,
  type WorkflowEvent,
  type WorkflowResult,
} from './event.ts';
import { whyCannotAddApprover, whyCannotChangeSpectators, whyCannotReassign } from './rights.ts';
import { openLevel, suspendLevel } from './routing.ts';
import { allowsInitiator, conflictOfInterest, needsStaff, type Interest } from './separation.ts';
import {
  approversYetToVote,
  currentLevelOf,
  DEFAULT_TAT_HOURS,
  defineLevel,
  futureApprovers,
  idsOf,
  initiatorIds,
  intendedApproverIds,
  isFormLevel,
  isLevelFinished,
  keepInSightOf,
  newLevel,
  retainViewers,
  withLevel,
  type Level,
  type Workflow,
} from './workflow.ts';

const INTERESTS: Record<Interest, string> = {
  INITIATOR: 'is the initiator, and nobody approves their own request',
  DEALER: "is the claim's dealer, and nobody approves their own claim",
  SUBMITTER: 'submitted the form, and nobody approves their own form',
};

/** Says why this user cannot be given this level. `path` is the input field that named them. */
export function whyCannotHoldLevel(
  workflow: Workflow,
  level: Level,
  user: User,
  path: string,
): Refusal | null {
  const unfit = (why: string): Refusal => invalid(path, `${user.email} ${why}`, 'UNFIT_APPROVER');
  if (!user.isActive)
    return invalid(path, `${user.email} (${user.displayName}) is no longer active`, 'INACTIVE_USER');
  if (initiatorIds(workflow).includes(user.userId) && !allowsInitiator(level))
    return unfit(INTERESTS.INITIATOR);
  const interest = conflictOfInterest(workflow, { ...level, approvers: [user] }, user.userId);
  if (interest) return unfit(INTERESTS[interest]);
  // A level that named a member would be left with nobody once the dealer removed them.
  if (isMember(user) && user.userId !== workflow.initiator.userId)
    return unfit("is one of a dealer's people, and cannot be named as an approver");
  if (needsStaff(workflow, level) && !isStaff(user))
    return unfit(`is a dealer, and "${level.levelName}" needs staff`);
  if (!meetsRole(user, level.requiredRole))
    return unfit(
      `lacks the ${HOLDER_NAMES[level.requiredRole ?? 'USER']} role that "${level.levelName}" needs`,
    );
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
  const level = newLevel(definition, context.newId(), 'ADDED', context.actor.userId);
  const longer = {
    ...keepInSightOf(workflow, context.actor),
    approvalLevels: approvalLevels.toSpliced(number - 1, 0, level),
  };
  refuseIf(whyCannotHoldLevel(longer, level, user, 'email'));
  if (number > approvalLevels.length + 1)
    refuse(invalid('level', `must be at most ${approvalLevels.length + 1}`));
  refuseIf(whyCannotAddApprover(workflow, context.actor));
  if (approvalLevels.length >= LIMITS.levels)
    refuse(conflict('LIMIT_REACHED', `A request holds at most ${LIMITS.levels} levels.`));

  const current = currentLevelOf(workflow);
  const earliest = (currentLevel ?? 1) + (current && isFormLevel(current) ? 1 : 0);
  if (number < earliest)
    refuse(conflict('LEVEL_PASSED', `An approver can now be added at level ${earliest} or later.`));

  const takesOver = current && number === currentLevel;
  return {
    workflow: takesOver
      ? openLevel(withLevel(longer, suspendLevel(workflow, current, context)), level, context)
      : longer,
    events: [
      newEvent('LEVEL_ADDED', context.actor, {
        level: levelRef(longer, level),
        details: {
          approver: user.displayName,
          approverEmail: user.email,
          definition: definitionDetails(level),
        },
      }),
    ],
  };
}

/**
 * Puts `successor` in the place of an approver, or removes the approver if there is none. A decision that
 * was already made keeps its maker's name, so in that case the change applies from the level's next round.
 */
export function replaceApprover(level: Level, userId: string, successor: Person | null): Level {
  const replaceIn = (approvers: Person[]): Person[] =>
    approvers.flatMap((approver) => {
      if (approver.userId !== userId) return [approver];
      return successor && !idsOf(approvers).includes(successor.userId) ? [personOf(successor)] : [];
    });
  const changed = { ...level, originalApproverIds: intendedApproverIds(level) };
  if (!hasYetToDecide(level, userId)) return { ...changed, nextApprovers: replaceIn(futureApprovers(level)) };
  return {
    ...changed,
    approvers: replaceIn(level.approvers),
    ...(level.nextApprovers && { nextApprovers: replaceIn(level.nextApprovers) }),
  };
}

export const hasYetToDecide = (level: Level, userId: string): boolean =>
  !isLevelFinished(level) && idsOf(approversYetToVote(level)).includes(userId);

/** True if enough approvers are left, both in this round and in a later one. */
export const canMeetQuorum = (level: Level): boolean =>
  futureApprovers(level).length >= level.quorum &&
  (isLevelFinished(level) || level.votes.length + approversYetToVote(level).length >= level.quorum);

export const alreadyApprover = ({ email }: Person, { levelName }: Level): Refusal =>
  conflict('ALREADY_APPROVER', `${email} already has a vote at "${levelName}".`);

export const replacementDetails = (from: Person, to: Person): Record<string, Json> => ({
  from: from.displayName,
  fromEmail: from.email,
  fromId: from.userId,
  to: to.displayName,
  toEmail: to.email,
  toId: to.userId,
});

export const approverRemoved = (
  workflow: Workflow,
  level: Level,
  { userId, displayName }: Person,
  remarks: string,
): WorkflowEvent =>
  newEvent('APPROVER_REMOVED', null, {
    level: levelRef(workflow, level),
    remarks,
    details: { approver: displayName, approverId: userId },
  });

export interface Reassignment {
  user: User;
  /** Names the approver to replace. It is needed only where several have yet to decide. */
  fromEmail?: string;
  reason: string;
}

/** Replaces one approver. The level's clock is not reset, because the request has still been waiting all that time. */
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
  const presentIds = [
    ...idsOf([...level.approvers, ...futureApprovers(level)]),
    ...level.votes.map(({ castById }) => castById),
  ];
  if (presentIds.includes(user.userId)) refuse(alreadyApprover(user, level));

  // The level is now for the person who was chosen, whoever the manager is.
  const { followsManager, ...reassigned } = replaceApprover(level, replaced.userId, user);
  return {
    workflow: retainViewers(withLevel(workflow, reassigned), [replaced.userId]),
    events: [
      newEvent('LEVEL_REASSIGNED', context.actor, {
        level: levelRef(workflow, level),
        remarks: reason,
        details: replacementDetails(replaced, user),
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
