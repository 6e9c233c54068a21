import { unique } from '../lists.ts';
import { isStaff, personOf, type Person, type User } from '../people/user.ts';
import { invalid, refuse } from '../refusal.ts';
import {
  levelRef,
  newEvent,
  prependEvents,
  type CommandContext,
  type WorkflowEvent,
  type WorkflowResult,
} from './event.ts';
import {
  alreadyApprover,
  approverRemoved,
  canMeetQuorum,
  hasYetToDecide,
  replaceApprover,
  replacementDetails,
  whyCannotHoldLevel,
} from './participants.ts';
import { DEALER_LEVEL } from './rights.ts';
import { allowsInitiator, claimDealerIds, isDealerLevel } from './separation.ts';
import {
  formLevelBefore,
  futureApprovers,
  idsOf,
  isDecided,
  isFormLevel,
  retainViewers,
  withLevel,
  type Level,
  type Workflow,
} from './workflow.ts';

export interface Handover {
  leaver: Person;
  successor: User;
  reason: string;
}

/**
 * A form level, and any level after one, may be needed again even after it has passed: the request can be sent
 * back to the form, or the level can be repeated for an overrun.
 */
const canOpenAgain = (workflow: Workflow, level: Level): boolean =>
  isFormLevel(level) || formLevelBefore(workflow, level) !== undefined;

/** Gives the levels that the user has yet to decide, or may have to decide again. */
export const levelsAheadOf = (workflow: Workflow, userId: string): Level[] =>
  (isDecided(workflow) ? [] : workflow.approvalLevels).filter(
    (level) =>
      hasYetToDecide(level, userId) ||
      (canOpenAgain(workflow, level) &&
        !isDealerLevel(workflow, level) &&
        idsOf(futureApprovers(level)).includes(userId)),
  );

/** A closed request leaves its initiator nothing to do, so there is nothing to hand over. */
const isOwnedBy = ({ initiator, closedAt }: Workflow, userId: string): boolean =>
  initiator.userId === userId && closedAt === null;

export const dependsOn = (workflow: Workflow, userId: string): boolean =>
  isOwnedBy(workflow, userId) || levelsAheadOf(workflow, userId).length > 0;

/**
 * Puts the successor in the leaver's place at one level. If the successor may not hold that level, the leaver is
 * just removed, provided that the other approvers can still meet the quorum.
 */
function handOverLevel(workflow: Workflow, level: Level, handover: Handover, actor: Person): WorkflowResult {
  const { leaver, successor, reason } = handover;
  if (isDealerLevel(workflow, level)) refuse(DEALER_LEVEL);
  const unfit = whyCannotHoldLevel(workflow, level, successor, 'toEmail');
  const changed = replaceApprover(level, leaver.userId, unfit ? null : successor);
  if (!canMeetQuorum(changed)) refuse(unfit ?? alreadyApprover(successor, level));

  const result = withLevel(workflow, changed);
  if (!hasYetToDecide(level, leaver.userId)) return { workflow: result, events: [] };
  const event =
    changed.approvers.length < level.approvers.length
      ? approverRemoved(workflow, level, leaver, reason)
      : newEvent('LEVEL_REASSIGNED', actor, {
          level: levelRef(workflow, level),
          remarks: reason,
          details: replacementDetails(leaver, successor),
          informIds: [leaver.userId],
        });
  return { workflow: result, events: [event] };
}

/**
 * Makes the successor the initiator. Nobody should approve their own request, so the successor is also removed
 * from the levels ahead, except those that are meant for the initiator or would fall short of their quorum.
 */
function handOverOwnership(workflow: Workflow, { leaver, successor }: Handover): WorkflowResult {
  if (!isStaff(successor) || claimDealerIds(workflow).includes(successor.userId))
    refuse(
      invalid(
        'toEmail',
        `${successor.email} is a dealer, and only staff can take a request over`,
        'NOT_STAFF',
      ),
    );
  let owned: Workflow = {
    ...workflow,
    initiator: personOf(successor),
    openedBy: workflow.openedBy ?? workflow.initiator,
    formerInitiatorIds: unique([...(workflow.formerInitiatorIds ?? []), leaver.userId]),
  };
  const events: WorkflowEvent[] = [];
  for (const level of levelsAheadOf(workflow, successor.userId)) {
    const without = replaceApprover(level, successor.userId, null);
    if (allowsInitiator(level) || !canMeetQuorum(without)) continue;
    owned = withLevel(owned, without);
    events.push(approverRemoved(workflow, level, successor, 'They are now the initiator.'));
  }
  return { workflow: owned, events };
}

/** Gives the successor all that the leaver could still have to do on this request. */
export function handOver(workflow: Workflow, handover: Handover, { actor }: CommandContext): WorkflowResult {
  const { leaver, successor, reason } = handover;
  const isInitiator = isOwnedBy(workflow, leaver.userId);
  let result: WorkflowResult = {
    workflow: retainViewers(workflow, [leaver.userId]),
    events: [
      newEvent('REQUEST_HANDED_OVER', actor, {
        remarks: reason,
        details: { ...replacementDetails(leaver, successor), isInitiator },
        informIds: isInitiator ? [successor.userId] : [],
      }),
    ],
  };
  for (const level of levelsAheadOf(workflow, leaver.userId))
    result = prependEvents(result.events, handOverLevel(result.workflow, level, handover, actor));
  return isInitiator ? prependEvents(result.events, handOverOwnership(result.workflow, handover)) : result;
}

/**
 * True if the request has several reviews and this user can pass each of them alone. A review with a condition counts
 * only once it applies.
 */
export function holdsAllReviews(workflow: Workflow, userId: string): boolean {
  const reviews = workflow.approvalLevels.filter(
    (level) => !isFormLevel(level) && !isDealerLevel(workflow, level) && (!level.condition || level.clock),
  );
  return (
    !isDecided(workflow) &&
    reviews.length > 1 &&
    reviews.every((level) => level.quorum === 1 && idsOf(futureApprovers(level)).includes(userId))
  );
}
