import type { Role } from '../../../models/vocabulary.ts';
import { meetsRole } from '../access/permissions.ts';
import { unique } from '../lists.ts';
import { isStaff, type User } from '../people/user.ts';
import {
  approversYetToVote,
  currentLevelOf,
  formLevelBefore,
  idsOf,
  initiatorIds,
  isFormLevel,
  type Level,
  type LevelDefinition,
  type Workflow,
} from './workflow.ts';

// Separation of duties: who may not decide a level, because the request or the form is their own.
// These rules look at the person who acts, whether in their own name or as a delegate.

/** Filling in a form is not approving, so an initiator may hold a form level. */
export const allowsInitiator = (level: Pick<LevelDefinition, 'stepAction' | 'stepPersona'>): boolean =>
  level.stepPersona === 'INITIATOR' || isFormLevel(level);

export const isDealerLevel = (workflow: Workflow, level: LevelDefinition): boolean =>
  workflow.templateType === 'DEALER_CLAIM' && level.stepPersona === 'DEALER';

/** On a claim, only the dealer's own levels and added ones can be held by a dealer. */
export const needsStaff = ({ templateType }: Workflow, { stepPersona }: LevelDefinition): boolean =>
  templateType === 'DEALER_CLAIM' && stepPersona !== 'DEALER' && stepPersona !== 'ADDITIONAL_APPROVER';

/** Gives the claim's dealer, or nobody on a custom request. */
export const claimDealerIds = (workflow: Workflow): string[] =>
  idsOf(workflow.approvalLevels.find((level) => isDealerLevel(workflow, level))?.approvers ?? []);

/** Gives whoever voted at a level. That may have been a delegate. What a member does, their dealer has done too. */
export const casterIds = ({ votes }: Level): string[] =>
  votes.flatMap(({ castById, approverId, isByMember }) => (isByMember ? [castById, approverId] : castById));

/** Gives whoever submitted the form that this level reviews. */
export function submitterIds(workflow: Workflow, level: Level): string[] {
  const formLevel = isFormLevel(level) ? undefined : formLevelBefore(workflow, level);
  return formLevel ? casterIds(formLevel) : [];
}

function barredInitiatorIds(workflow: Workflow, level: Level): string[] {
  if (allowsInitiator(level)) return [];
  // Whoever became the initiator by a handover did not make the request, so they may still decide a level at which
  // they are an approver. The first initiator never may.
  return initiatorIds(workflow).filter(
    (userId, position) => position === 0 || !idsOf(level.approvers).includes(userId),
  );
}

function barredSubmitterIds(workflow: Workflow, level: Level): string[] {
  // The dealer submitted the form, but may still hold a later dealer level, which is an acknowledgement and no review.
  if (isDealerLevel(workflow, level)) return [];
  const exemptIds = level.stepPersona === 'INITIATOR' ? idsOf(level.approvers) : [];
  return submitterIds(workflow, level).filter((userId) => !exemptIds.includes(userId));
}

export type Interest = 'INITIATOR' | 'DEALER' | 'SUBMITTER';

const interestedIds = (workflow: Workflow, level: Level): [Interest, string[]][] => [
  ['INITIATOR', barredInitiatorIds(workflow, level)],
  ['DEALER', isDealerLevel(workflow, level) ? [] : claimDealerIds(workflow)],
  ['SUBMITTER', barredSubmitterIds(workflow, level)],
];

/** Gives the interest that bars this user from the level, if they have one. */
export const conflictOfInterest = (workflow: Workflow, level: Level, userId: string): Interest | undefined =>
  interestedIds(workflow, level).find(([, userIds]) => userIds.includes(userId))?.[0];

/** The open level of a request, as an inbox or a notification needs to know it. */
export interface Task {
  /** The approvers who have yet to vote. */
  approverIds: string[];
  votesNeeded: number;
  /** These users have a conflict of interest, or have already voted. */
  barredIds: string[];
  requiredRole: Role | null;
  needsStaff: boolean;
}

export function taskOf(workflow: Workflow): Task | null {
  const level = currentLevelOf(workflow);
  if (!level) return null;
  return {
    approverIds: idsOf(approversYetToVote(level)),
    votesNeeded: level.quorum - level.votes.length,
    barredIds: unique([
      ...interestedIds(workflow, level).flatMap(([, userIds]) => userIds),
      ...level.votes.flatMap(({ approverId, castById }) => [approverId, castById]),
    ]),
    requiredRole: level.requiredRole,
    needsStaff: needsStaff(workflow, level),
  };
}

/** True if nothing bars the user from the task. The caller must check that they are an approver or cover for one. */
export const isFitFor = (task: Task, user: User): boolean =>
  user.isActive &&
  !task.barredIds.includes(user.userId) &&
  meetsRole(user, task.requiredRole) &&
  !(task.needsStaff && !isStaff(user));
