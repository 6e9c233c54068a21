import type { FormKind } from '../../../models/vocabulary.ts';
import { FORM_ACTIONS } from '../forms/form.ts';
import { unique } from '../lists.ts';
import { isDealerLevel } from '../workflows/separation.ts';
import { reviewersOf } from '../workflows/template.ts';
import {
  intendedApproverIds,
  isLevelFinished,
  wasDecidedElsewhere,
  type Level,
  type Workflow,
} from '../workflows/workflow.ts';
import type { Claim } from './claim.ts';

// Works out who let a claim through, for the rules on separation of duties. Someone has "passed" a level if they
// cast one of its votes or skipped it.

const passerIds = ({ votes, skippedById }: Level): string[] =>
  unique([...votes.map(({ castById }) => castById), ...(skippedById ? [skippedById] : [])]);

const staffVoterIds = ({ votes }: Level): string[] =>
  votes.filter(({ isByDealer }) => !isByDealer).map(({ castById }) => castById);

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

/**
 * Gives those who passed the expenses without a vote by another employee. A skip is no second pair of eyes, and nor is a
 * dealer's vote. A claim that was imported as approved has no levels, and was passed by whoever imported it.
 */
export function solePasserIds(workflow: Workflow, { importedBy }: Pick<Claim, 'importedBy'>): string[] {
  if (wasDecidedElsewhere(workflow)) return importedBy ? [importedBy.userId] : [];
  const reviews = reviewsOfFinalExpenses(workflow);
  const voterIds = reviews.flatMap(staffVoterIds);
  return unique(reviews.flatMap(passerIds)).filter((userId) => voterIds.every((id) => id === userId));
}

export function isUnreviewed(workflow: Workflow): boolean {
  const reviews = reviewsOf(workflow, 'COMPLETION');
  return workflow.status === 'APPROVED' && reviews.length > 0 && reviews.flatMap(staffVoterIds).length === 0;
}

/** Taking off a level that someone else added must show as much as skipping it would. */
const withRemovedLevels = ({ approvalLevels, removedLevels }: Workflow): Level[] => [
  ...approvalLevels,
  ...(removedLevels ?? []),
];

/** Gives the reviews that a person skipped. Skipping a level that one has added only undoes that addition. */
export const skippedReviews = (workflow: Workflow): Level[] =>
  withRemovedLevels(workflow).filter(
    ({ skippedById, addedById }) => skippedById && skippedById !== addedById,
  );

/** Gives the skipped levels that an overrun added, if the claim still has that overrun. */
export const skippedOverrunLevels = (workflow: Workflow, { budgetTracking }: Claim): Level[] =>
  budgetTracking.variance < 0 ? skippedReviews(workflow).filter(({ origin }) => origin === 'RULE') : [];

/** Gives the levels with a vote in the name of someone that they were not meant for. */
export const takenOverLevels = ({ approvalLevels }: Workflow): Level[] =>
  approvalLevels.filter((level) =>
    level.votes.some(({ approverId }) => !intendedApproverIds(level).includes(approverId)),
  );

function areMeantForTwo(one: Level, other: Level): boolean {
  const personas = [one.stepPersona, other.stepPersona];
  if (personas.includes('INITIATOR') && personas.includes('DEPARTMENT_LEAD')) return true;
  return !intendedApproverIds(one).some((userId) => intendedApproverIds(other).includes(userId));
}

/** Finds two levels that were meant for different people, and that one person passed alone. */
export function levelsPassedByOne(workflow: Workflow): [Level, Level] | null {
  const skipsAreFlagged = isUnreviewed(workflow);
  const passedAlone = withRemovedLevels(workflow).filter(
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
