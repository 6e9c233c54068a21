import { countedTotal, type Forms } from '../forms/form.ts';
import { formatPaise, type Paise } from '../money.ts';
import type { ExtraLevel } from '../workflows/event.ts';
import {
  defineLevel,
  futureApprovers,
  idsOf,
  intendedApproverIds,
  type Level,
  type Workflow,
} from '../workflows/workflow.ts';
import type { Claim } from './claim.ts';
import { reviewsOf, reviewsOfFinalExpenses } from './reviews.ts';

// Expenses above the approved proposal need further approvals. These levels are added one at a time, each after
// the one before has passed, because an approver who cuts the expenses can make the later ones unnecessary.

const repeatOf = (level: Level): Omit<ExtraLevel, 'reason'> => ({
  definition: defineLevel({
    levelName: level.levelName,
    stepPersona: level.stepPersona,
    approvers: futureApprovers(level),
    quorum: level.quorum,
    requiredRole: level.requiredRole,
    escalate: level.escalate,
  }),
  originalApproverIds: intendedApproverIds(level),
});

/**
 * Gives the level at which the department lead approves an overrun, or null if it was already added. It copies the
 * approvers and quorum of the claim's first department lead level. Without one, the claim's lead decides alone.
 */
function leadLevel(workflow: Workflow, claim: Claim, overrun: Paise): ExtraLevel | null {
  const { approvalLevels } = workflow;
  if (approvalLevels.some(({ origin, sourceLevelId }) => origin === 'RULE' && !sourceLevelId)) return null;
  const first = approvalLevels.find(({ stepPersona }) => stepPersona === 'DEPARTMENT_LEAD');
  const repeat = first && repeatOf(first);
  const approvers = claim.departmentLead ? [claim.departmentLead] : [];
  return {
    ...repeat,
    definition: defineLevel({
      approvers,
      ...repeat?.definition,
      levelName: 'Overrun Approval',
      stepPersona: 'DEPARTMENT_LEAD',
    }),
    reason: `Expenses exceed the approved budget by ${formatPaise(overrun)}.`,
  };
}

/**
 * True if this level need not be repeated: either it already was, or enough of its approvers have approved these
 * expenses at another level.
 */
function hasJudgedExpenses(workflow: Workflow, threshold: Level): boolean {
  const approverIds = idsOf(futureApprovers(threshold));
  return (
    workflow.approvalLevels.some(({ sourceLevelId }) => sourceLevelId === threshold.levelId) ||
    reviewsOfFinalExpenses(workflow).some(
      ({ votes }) =>
        votes.filter(({ castById }) => approverIds.includes(castById)).length >= threshold.quorum,
    )
  );
}

/**
 * Some reviews of a proposal apply only above a threshold. If the approved proposal was within such a threshold
 * and the expenses are over it, that review is repeated for the expenses. This gives the first one that is still
 * due.
 */
function thresholdLevel(workflow: Workflow, approved: Paise, spent: Paise): ExtraLevel | null {
  for (const level of reviewsOf(workflow, 'PROPOSAL')) {
    const threshold = level.condition?.totalOverPaise ?? Infinity;
    if (approved > threshold || spent <= threshold || hasJudgedExpenses(workflow, level)) continue;
    const reason = `Expenses of ${formatPaise(spent)} are over this level's threshold of ${formatPaise(threshold)}.`;
    return { ...repeatOf(level), sourceLevelId: level.levelId, reason };
  }
  return null;
}

/**
 * Gives the next level that must approve an overrun, or null if none is left. A custom request has no department
 * lead to ask, so only its thresholds apply.
 */
export function overrunLevel(workflow: Workflow, forms: Forms, claim: Claim | null): ExtraLevel | null {
  const approved = countedTotal(forms.PROPOSAL);
  const spent = countedTotal(forms.COMPLETION);
  if (spent <= approved) return null;
  return (claim && leadLevel(workflow, claim, spent - approved)) ?? thresholdLevel(workflow, approved, spent);
}
