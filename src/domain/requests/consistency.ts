import { figuresFor, trackBudget } from '../claims/budget-tracking.ts';
import { BUDGET_FIGURES, type Claim } from '../claims/claim.ts';
import { askedTotal } from '../forms/form.ts';
import { isDecided, wasDecidedElsewhere, type Level } from '../workflows/workflow.ts';
import type { TrailEntry } from './trail.ts';
import type { Request } from './request.ts';

function figuresAgree({ workflow, forms }: Request, { budgetTracking, programme }: Claim): boolean {
  const due = wasDecidedElsewhere(workflow)
    ? figuresFor(
        workflow.status,
        askedTotal(forms.PROPOSAL),
        budgetTracking.approvedBudget,
        askedTotal(forms.COMPLETION),
      )
    : trackBudget(workflow, forms, programme);
  return BUDGET_FIGURES.every((figure) => due[figure] === budgetTracking[figure]);
}

function votesAgree(
  { levelId, round, status, votes, quorum, isImported }: Level,
  trail: TrailEntry[],
): boolean {
  const recorded = trail.filter(
    ({ level, turnaround }) => turnaround && level?.levelId === levelId && level.round === round,
  );
  return (
    status !== 'APPROVED' ||
    isImported === true ||
    (votes.length >= quorum && recorded.length === votes.length)
  );
}

/** Lists the ways in which a request's state, its figures and its trail contradict each other. */
export function contradictionsIn(request: Request, trail: TrailEntry[], storedRevisions: number): string[] {
  const { workflow, claim, forms } = request;
  const ending = trail.findLast(({ type }) =>
    ['REQUEST_APPROVED', 'REQUEST_REJECTED', 'REQUEST_CANCELLED', 'REQUEST_IMPORTED'].includes(type),
  );
  const outcome =
    ending?.type === 'REQUEST_IMPORTED' ? ending.details.status : ending?.type.replace('REQUEST_', '');
  const pending = workflow.approvalLevels.flatMap(({ status }, position) =>
    status === 'PENDING' ? [position + 1] : [],
  );
  return [
    (outcome ?? 'PENDING') !== (isDecided(workflow) ? workflow.status : 'PENDING') &&
      `its status, ${workflow.status}, disagrees with its trail`,
    pending.join() !== String(workflow.currentLevel ?? '') &&
      'its current level is not its one pending level',
    !workflow.approvalLevels.every((level) => votesAgree(level, trail)) &&
      'an approved level lacks its decisions',
    claim !== null && !figuresAgree(request, claim) && 'its budgetTracking disagrees with its lines',
    workflow.updatedAt.getTime() !== trail.findLast(({ staffOnly }) => !staffOnly)?.at.getTime() &&
      'its updatedAt disagrees with its trail',
    storedRevisions !== forms.revisionCount && 'a revision is missing',
  ].filter((fault) => fault !== false);
}
