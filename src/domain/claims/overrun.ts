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

// Expenses above the approved proposal need further approvals, one level after another. Each is chosen
// when the one before has passed, so a cut there can make the rest unnecessary.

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

/** The department lead decides as at their first level, or alone if the claim has no such level. */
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

/** True if the level was already repeated, or if its approvers have approved these expenses elsewhere. */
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

/** Repeats the next level whose threshold the approved proposal stayed under, and the expenses do not. */
function thresholdLevel(workflow: Workflow, approved: Paise, spent: Paise): ExtraLevel | null {
  for (const level of reviewsOf(workflow, 'PROPOSAL')) {
    const threshold = level.condition?.totalOverPaise ?? Infinity;
    if (approved > threshold || spent <= threshold || hasJudgedExpenses(workflow, level)) continue;
    const reason = `Expenses of ${formatPaise(spent)} are over this level's threshold of ${formatPaise(threshold)}.`;
    return { ...repeatOf(level), sourceLevelId: level.levelId, reason };
  }
  return null;
}

/** A custom request with both forms has no department lead to ask, but its thresholds hold too. */
export function overrunLevel(workflow: Workflow, forms: Forms, claim: Claim | null): ExtraLevel | null {
  const approved = countedTotal(forms.PROPOSAL);
  const spent = countedTotal(forms.COMPLETION);
  if (spent <= approved) return null;
  return (claim && leadLevel(workflow, claim, spent - approved)) ?? thresholdLevel(workflow, approved, spent);
}
