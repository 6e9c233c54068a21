import type { RequestStatus } from '../../../models/vocabulary.ts';
import { hasRole, isDealer, type Actor, type Person } from '../people/user.ts';
import { conflict, forbidden, type Objection } from '../refusal.ts';
import {
  currentLevelOf,
  idsOf,
  isAnchor,
  isDecided,
  isSettled,
  pendingWithIds,
  viewerIds,
  yetToVote,
  type Level,
  type LevelPlan,
  type Workflow,
} from './workflow.ts';

// Each `objectTo…` asks "is it yours to do?" before "is now the time?". Commands and
// `allowedActions` share them, so the two cannot disagree.

export const isInitiator = (workflow: Workflow, { userId }: Person): boolean =>
  workflow.initiator.userId === userId;

export const canSee = (workflow: Workflow, actor: Actor): boolean =>
  viewerIds(workflow).includes(actor.userId) ||
  (!workflow.isPrivate && hasRole(actor, 'MANAGEMENT')) ||
  pendingWithIds(workflow).some((userId) => actor.coveringFor.includes(userId));

/** Filling in a form is not approving, so an initiator may hold an anchor. */
export const admitsInitiator = (level: Pick<LevelPlan, 'stepAction' | 'stepPersona'>): boolean =>
  level.stepPersona === 'INITIATOR' || isAnchor(level);

export const isDealerLevel = (workflow: Workflow, level: LevelPlan): boolean =>
  workflow.templateType === 'DEALER_CLAIM' && level.stepPersona === 'DEALER';

export const isClaimDealer = (workflow: Workflow, { userId }: Person): boolean =>
  workflow.approvalLevels.some(
    (level) => isDealerLevel(workflow, level) && idsOf(level.approvers).includes(userId),
  );

/** The approver whose say the actor has at this level: their own, or that of someone they cover for. */
export function seatOf(level: Level, actor: Actor): Person | undefined {
  const own = level.approvers.find(({ userId }) => userId === actor.userId);
  return (
    own ?? [...yetToVote(level), ...level.approvers].find(({ userId }) => actor.coveringFor.includes(userId))
  );
}

function objectUnlessStatus(workflow: Workflow, ...allowed: RequestStatus[]): Objection | null {
  if (allowed.includes(workflow.status)) return null;
  return conflict(
    'WRONG_STATUS',
    `The request is ${workflow.status}; this needs it to be ${allowed.join(' or ')}.`,
  );
}

const objectUnlessOpen = (workflow: Workflow): Objection | null =>
  objectUnlessStatus(workflow, 'DRAFT', 'PENDING', 'PAUSED');

function objectUnlessCurrent(workflow: Workflow, level: Level): Objection | null {
  const waiting = conflict('LEVEL_NOT_PENDING', `"${level.levelName}" is ${level.status}, not PENDING.`);
  return objectUnlessStatus(workflow, 'PENDING') ?? (level.status === 'PENDING' ? null : waiting);
}

const objectIfAnchor = (level: Level): Objection | null =>
  isAnchor(level)
    ? conflict('FORM_REQUIRED', `"${level.levelName}" is completed by submitting its form.`)
    : null;

export const objectUnlessInitiator = (workflow: Workflow, actor: Actor): Objection | null =>
  isInitiator(workflow, actor) ? null : forbidden('NOT_INITIATOR', 'Only the initiator may do this.');

function objectUnlessSteward(workflow: Workflow, actor: Actor): Objection | null {
  const level = currentLevelOf(workflow);
  const holdsLevel = level !== undefined && !isDealer(actor) && seatOf(level, actor) !== undefined;
  if (holdsLevel || isInitiator(workflow, actor) || hasRole(actor, 'ADMIN')) return null;
  return forbidden(
    'NOT_YOURS_TO_STEER',
    'Only the initiator, a staff approver of the current level or an ADMIN may do this.',
  );
}

export function objectToActing(workflow: Workflow, level: Level, actor: Actor): Objection | null {
  const seat = seatOf(level, actor);
  if (!seat) return forbidden('NOT_YOUR_LEVEL', `You are not an approver of "${level.levelName}".`);
  const ownRequest = isInitiator(workflow, actor) && !admitsInitiator(level);
  if (ownRequest || (isClaimDealer(workflow, actor) && !isDealerLevel(workflow, level))) {
    return forbidden('SELF_APPROVAL', 'Nobody may decide their own request.');
  }
  if (level.requiredRole && !hasRole(actor, level.requiredRole)) {
    return forbidden('ROLE_REQUIRED', `"${level.levelName}" needs the ${level.requiredRole} role.`);
  }
  const voted = level.votes.some(
    ({ approverId, castById }) => approverId === seat.userId || castById === actor.userId,
  );
  return (
    objectUnlessCurrent(workflow, level) ??
    (voted ? conflict('ALREADY_VOTED', 'You have already had your say at this level.') : null)
  );
}

export const objectToDeciding = (workflow: Workflow, level: Level, actor: Actor): Objection | null =>
  objectToActing(workflow, level, actor) ?? objectIfAnchor(level);

export function objectToSkipping(workflow: Workflow, level: Level, actor: Actor): Objection | null {
  if (level.origin !== 'ADDED' && (isInitiator(workflow, actor) || isClaimDealer(workflow, actor))) {
    return forbidden('SELF_APPROVAL', 'Nobody may skip a required level of their own request.');
  }
  if (!hasRole(actor, 'ADMIN') && level.addedById !== actor.userId) {
    return forbidden('NOT_YOURS_TO_SKIP', 'Only an ADMIN, or whoever added a level, may skip it.');
  }
  return objectUnlessCurrent(workflow, level) ?? objectIfAnchor(level);
}

export function objectToReassigning(workflow: Workflow, level: Level, actor: Actor): Objection | null {
  if (!hasRole(actor, 'ADMIN')) return forbidden('ROLE_REQUIRED', 'Only an ADMIN may reassign a level.');
  if (isDealerLevel(workflow, level))
    return conflict('DEALER_LEVEL', "A dealer's level stays with the claim's dealer.");
  const settled = conflict('LEVEL_SETTLED', `"${level.levelName}" is already ${level.status}.`);
  return objectUnlessOpen(workflow) ?? (isSettled(level) ? settled : null);
}

export const objectToAddingApprover = (workflow: Workflow, actor: Actor): Objection | null =>
  objectUnlessSteward(workflow, actor) ?? objectUnlessStatus(workflow, 'DRAFT', 'PENDING');

export const objectToChangingSpectators = objectUnlessSteward;

export const objectToPausing = (workflow: Workflow, actor: Actor): Objection | null =>
  objectUnlessSteward(workflow, actor) ?? objectUnlessStatus(workflow, 'PENDING');

export const objectToResuming = (workflow: Workflow, actor: Actor): Objection | null =>
  objectUnlessSteward(workflow, actor) ?? objectUnlessStatus(workflow, 'PAUSED');

export const objectToDraftWork = (workflow: Workflow, actor: Actor): Objection | null =>
  objectUnlessInitiator(workflow, actor) ?? objectUnlessStatus(workflow, 'DRAFT');

export function objectToCancelling(workflow: Workflow, actor: Actor): Objection | null {
  if (isInitiator(workflow, actor) || hasRole(actor, 'ADMIN') || isClaimDealer(workflow, actor))
    return objectUnlessOpen(workflow);
  return forbidden('NOT_YOURS_TO_CANCEL', "Only the initiator, an ADMIN or a claim's dealer may cancel.");
}

export const objectIfClosed = ({ closedAt }: Workflow): Objection | null =>
  closedAt ? conflict('ALREADY_CLOSED', 'The request is closed.') : null;

export function objectToConcluding(workflow: Workflow, actor: Actor): Objection | null {
  const undecided = conflict('NOT_DECIDED', 'The request has not been decided or cancelled yet.');
  return objectUnlessInitiator(workflow, actor) ?? (isDecided(workflow) ? null : undecided);
}

export const objectToClosing = (workflow: Workflow, actor: Actor): Objection | null =>
  objectToConcluding(workflow, actor) ?? objectIfClosed(workflow);
