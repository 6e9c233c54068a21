import type { LevelStatus, RequestStatus } from '../../../models/vocabulary.ts';
import type { Actor } from '../access/actor.ts';
import { actingIds, actsFor, ownIds } from '../access/outlets.ts';
import { can, meetsRole, HOLDER_NAMES } from '../access/permissions.ts';
import { isInScope, scopeOf, type Audience } from '../access/scope.ts';
import { isStaff, type Person } from '../people/user.ts';
import { conflict, forbidden, type Refusal } from '../refusal.ts';
import { claimDealerIds, conflictOfInterest, isDealerLevel, needsStaff, submitterIds } from './separation.ts';
import {
  approversYetToVote,
  currentLevelOf,
  initiatorIds,
  isDecided,
  isFormLevel,
  isLevelFinished,
  pendingWithIds,
  viewerIds,
  type Level,
  type Workflow,
} from './workflow.ts';

// Each `whyCannot…` gives a refusal, or null if the action is allowed. It checks the actor's right first and
// the request's state second. Commands and `allowedActions` both use them, so the two cannot disagree.

export const isInitiator = (workflow: Workflow, { userId }: Person): boolean =>
  workflow.initiator.userId === userId;

export const canSee = (
  { workflow, claim }: { workflow: Workflow; claim: { dealer: Audience['dealer'] } | null },
  actor: Actor,
): boolean =>
  isInScope(scopeOf(actor), {
    viewerIds: viewerIds(workflow),
    pendingWithIds: pendingWithIds(workflow),
    dealer: claim?.dealer ?? null,
    isPrivate: workflow.isPrivate,
  });

/** Gives the approver for whom the actor would vote at this level: themselves, their dealer, or someone they cover for. */
export function representedApprover(level: Level, actor: Actor): Person | undefined {
  const own = level.approvers.find(({ userId }) => userId === actor.userId);
  const representedIds = [...actingIds(actor), ...actor.coveringFor];
  return (
    own ??
    [...approversYetToVote(level), ...level.approvers].find(({ userId }) => representedIds.includes(userId))
  );
}

const STATUS_FACTS: Record<RequestStatus, string> = {
  DRAFT: 'The request is still a draft. Submit it first.',
  PENDING: 'The request is already in progress.',
  PAUSED: 'The request is paused.',
  APPROVED: 'The request has already been approved.',
  REJECTED: 'The request has been rejected.',
  CANCELLED: 'The request has been cancelled.',
};

const LEVEL_FACTS: Record<LevelStatus, string> = {
  WAITING: 'has to wait for an earlier level',
  PENDING: 'is open',
  APPROVED: 'is already complete',
  REJECTED: 'has already been decided',
  SKIPPED: 'has been skipped',
};

export const checkStatus = ({ status }: Workflow, ...allowed: RequestStatus[]): Refusal | null =>
  allowed.includes(status) ? null : conflict('WRONG_STATUS', STATUS_FACTS[status]);

export const checkUndecided = (workflow: Workflow): Refusal | null =>
  checkStatus(workflow, 'DRAFT', 'PENDING', 'PAUSED');

function checkIsCurrentLevel(workflow: Workflow, level: Level): Refusal | null {
  const waiting = conflict('LEVEL_NOT_PENDING', `"${level.levelName}" ${LEVEL_FACTS[level.status]}.`);
  return checkStatus(workflow, 'PENDING') ?? (level.status === 'PENDING' ? null : waiting);
}

const checkNotFormLevel = (level: Level): Refusal | null =>
  isFormLevel(level)
    ? conflict('FORM_REQUIRED', `"${level.levelName}" is completed by submitting its form.`)
    : null;

export const checkIsInitiator = (workflow: Workflow, actor: Actor): Refusal | null =>
  isInitiator(workflow, actor) ? null : forbidden('NOT_INITIATOR', 'Only the initiator may do this.');

function checkMayManage(workflow: Workflow, actor: Actor): Refusal | null {
  const level = currentLevelOf(workflow);
  const holdsLevel = level !== undefined && isStaff(actor) && representedApprover(level, actor) !== undefined;
  if (holdsLevel || isInitiator(workflow, actor) || can(actor, 'requests.steer')) return null;
  return forbidden(
    'NOT_YOURS_TO_STEER',
    'Only the initiator, a staff approver of the current level or an administrator may do this.',
  );
}

export function whyCannotAct(workflow: Workflow, level: Level, actor: Actor): Refusal | null {
  const approver = representedApprover(level, actor);
  if (!approver) return forbidden('NOT_YOUR_LEVEL', `You are not an approver of "${level.levelName}".`);
  const interest = ownIds(actor)
    .map((userId) => conflictOfInterest(workflow, level, userId))
    .find(Boolean);
  if (interest === 'SUBMITTER')
    return forbidden('SELF_APPROVAL', 'Nobody may decide on a form that they submitted.');
  if (interest) return forbidden('SELF_APPROVAL', 'Nobody may decide their own request.');
  if (needsStaff(workflow, level) && !isStaff(actor))
    return forbidden('STAFF_ONLY', `Only staff may decide "${level.levelName}".`);
  if (!meetsRole(actor, level.requiredRole)) {
    return forbidden(
      'ROLE_REQUIRED',
      `"${level.levelName}" needs the ${HOLDER_NAMES[level.requiredRole ?? 'USER']} role.`,
    );
  }
  const voted =
    !approversYetToVote(level).includes(approver) ||
    level.votes.some(({ castById }) => castById === actor.userId);
  return (
    checkIsCurrentLevel(workflow, level) ??
    (voted ? conflict('ALREADY_VOTED', 'You have already voted at this level.') : null)
  );
}

export const whyCannotDecide = (workflow: Workflow, level: Level, actor: Actor): Refusal | null =>
  whyCannotAct(workflow, level, actor) ?? checkNotFormLevel(level);

export function whyCannotSkip(workflow: Workflow, level: Level, actor: Actor): Refusal | null {
  const hasAddedIt = level.addedById === actor.userId;
  const ownerIds = [...initiatorIds(workflow), ...claimDealerIds(workflow), ...submitterIds(workflow, level)];
  if (!hasAddedIt && ownerIds.includes(actor.userId))
    return forbidden(
      'SELF_APPROVAL',
      'Nobody may skip a review of their own request or form, unless they added it.',
    );
  if (!hasAddedIt && !can(actor, 'requests.steer')) {
    return forbidden('NOT_YOURS_TO_SKIP', 'Only an administrator, or whoever added a level, may skip it.');
  }
  return checkIsCurrentLevel(workflow, level) ?? checkNotFormLevel(level);
}

export const DEALER_LEVEL = conflict('DEALER_LEVEL', "A dealer's level stays with the claim's dealer.");

export function whyCannotReassign(workflow: Workflow, level: Level, actor: Actor): Refusal | null {
  if (!can(actor, 'requests.steer'))
    return forbidden('ROLE_REQUIRED', 'Only an administrator may reassign a level.');
  if (isDealerLevel(workflow, level)) return DEALER_LEVEL;
  const finished = conflict('LEVEL_SETTLED', `"${level.levelName}" ${LEVEL_FACTS[level.status]}.`);
  return checkUndecided(workflow) ?? (isLevelFinished(level) ? finished : null);
}

export const whyCannotAddApprover = (workflow: Workflow, actor: Actor): Refusal | null =>
  checkMayManage(workflow, actor) ?? checkStatus(workflow, 'DRAFT', 'PENDING');

export const whyCannotChangeSpectators = checkMayManage;

export const whyCannotPause = (workflow: Workflow, actor: Actor): Refusal | null =>
  checkMayManage(workflow, actor) ?? checkStatus(workflow, 'PENDING');

export const whyCannotResume = (workflow: Workflow, actor: Actor): Refusal | null =>
  checkMayManage(workflow, actor) ?? checkStatus(workflow, 'PAUSED');

export const whyCannotEditDraft = (workflow: Workflow, actor: Actor): Refusal | null =>
  checkIsInitiator(workflow, actor) ?? checkStatus(workflow, 'DRAFT');

export function whyCannotCancel(workflow: Workflow, actor: Actor): Refusal | null {
  if (
    isInitiator(workflow, actor) ||
    can(actor, 'requests.steer') ||
    claimDealerIds(workflow).some((dealerId) => actsFor(actor, dealerId))
  )
    return checkUndecided(workflow);
  return forbidden(
    'NOT_YOURS_TO_CANCEL',
    "Only the initiator, an administrator or a claim's dealer may cancel.",
  );
}

export const checkNotClosed = ({ closedAt }: Workflow): Refusal | null =>
  closedAt ? conflict('ALREADY_CLOSED', 'The request is closed.') : null;

export function whyCannotConclude(workflow: Workflow, actor: Actor): Refusal | null {
  const undecided = conflict('NOT_DECIDED', 'The request has not been decided or cancelled yet.');
  return checkIsInitiator(workflow, actor) ?? (isDecided(workflow) ? null : undecided);
}

export const whyCannotClose = (workflow: Workflow, actor: Actor): Refusal | null =>
  whyCannotConclude(workflow, actor) ?? checkNotClosed(workflow);
