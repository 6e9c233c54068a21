import type { FormKind } from '../../../models/vocabulary.ts';
import { FORM_ACTIONS } from '../forms/form.ts';
import { unique } from '../lists.ts';
import { isDealerLevel } from '../workflows/separation.ts';
import { reviewersOf } from '../workflows/template.ts';
import { intendedApproverIds, isLevelFinished, type Level, type Workflow } from '../workflows/workflow.ts';

// Works out who let a claim through, for the rules on separation of duties. Someone has "passed" a level if they
// cast one of its votes or skipped it.

const passerIds = ({ votes, skippedById }: Level): string[] =>
  unique([...votes.map(({ castById }) => castById), ...(skippedById ? [skippedById] : [])]);

/** A level that belongs to the claim's dealer is not a review, because nobody independent looks at the claim there. */
const isReview = (workflow: Workflow, level: Level): boolean => !isDealerLevel(workflow, level);

export function reviewsOf(workflow: Workflow, kind: FormKind): Level[] {
  const { approvalLevels } = workflow;
  const position = approvalLevels.findIndex(({ stepAction }) => stepAction === FORM_ACTIONS[kind]);
  return position < 0
    ? []
    : reviewersOf(approvalLevels, position).filter((level) => isReview(workflow, level));
}

/**
 * Gives the reviews from the last one that raised an amount onwards. Earlier reviews approved a smaller amount
 * than will be paid, so they do not count.
 */
export function reviewsOfFinalExpenses(workflow: Workflow): Level[] {
  const reviews = reviewsOf(workflow, 'COMPLETION');
  return reviews.slice(
    Math.max(
      0,
      reviews.findLastIndex(({ hasRaisedLines }) => hasRaisedLines),
    ),
  );
}

/** Gives the id of the one person who passed the expenses, unless several did. */
export function onlyPasserOfExpenses(workflow: Workflow): string | null {
  const [userId = null, another] = unique(reviewsOfFinalExpenses(workflow).flatMap(passerIds));
  return another === undefined ? userId : null;
}

export function isUnreviewed(workflow: Workflow): boolean {
  const reviews = reviewsOf(workflow, 'COMPLETION');
  return (
    workflow.status === 'APPROVED' && reviews.length > 0 && reviews.every(({ votes }) => votes.length === 0)
  );
}

function areMeantForTwo(one: Level, other: Level): boolean {
  const personas = [one.stepPersona, other.stepPersona];
  if (personas.includes('INITIATOR') && personas.includes('DEPARTMENT_LEAD')) return true;
  return !intendedApproverIds(one).some((userId) => intendedApproverIds(other).includes(userId));
}

/** Finds two levels that were meant for different people, and that one person passed alone. */
export function levelsPassedByOne(workflow: Workflow): [Level, Level] | null {
  const skipsAreFlagged = isUnreviewed(workflow);
  const passedAlone = workflow.approvalLevels.filter(
    (level) =>
      isReview(workflow, level) &&
      isLevelFinished(level) &&
      passerIds(level).length === 1 &&
      // Someone who skips a level that they added has only undone their own addition, and has not passed the claim.
      level.skippedById !== level.addedById,
  );
  for (const [position, one] of passedAlone.entries()) {
    for (const other of passedAlone.slice(position + 1)) {
      const areBothSkips = one.votes.length + other.votes.length === 0;
      if (
        passerIds(one)[0] === passerIds(other)[0] &&
        areMeantForTwo(one, other) &&
        !(areBothSkips && skipsAreFlagged)
      )
        return [one, other];
    }
  }
  return null;
}
