import type { FormKind, RequestStatus } from '../../../models/vocabulary.ts';
import { askedTotal, countedTotal, FORM_ACTIONS, type Forms } from '../forms/form.ts';
import type { Paise } from '../money.ts';
import { fundedPaise, type ClaimRules } from '../programmes/rules.ts';
import { reviewersOf } from '../workflows/template.ts';
import { isCancelledOrRejected, isLevelFinished, type Workflow } from '../workflows/workflow.ts';
import type { BudgetTracking } from './claim.ts';

/** A cancelled or finally rejected claim keeps only what was proposed. */
export function figuresFor(
  status: RequestStatus,
  proposedBudget: Paise,
  approved: Paise,
  utilized: Paise,
  rules: ClaimRules | null = null,
): BudgetTracking {
  const [approvedBudget, utilizedBudget] = isCancelledOrRejected(status) ? [0, 0] : [approved, utilized];
  const payableAmount = status === 'APPROVED' ? fundedPaise(rules, utilizedBudget) : 0;
  return {
    proposedBudget,
    approvedBudget,
    utilizedBudget,
    payableAmount,
    variance: approvedBudget - utilizedBudget,
  };
}

/** The figures are always derived afresh from the levels and forms, so they cannot drift from them. */
export function trackBudget(
  { status, approvalLevels }: Workflow,
  forms: Forms,
  rules: ClaimRules | null,
): BudgetTracking {
  const positionOf = (kind: FormKind): number =>
    approvalLevels.findIndex(({ stepAction }) => stepAction === FORM_ACTIONS[kind]);
  const stands = (kind: FormKind): boolean => approvalLevels[positionOf(kind)]?.status === 'APPROVED';
  const proposalPassed =
    stands('PROPOSAL') && reviewersOf(approvalLevels, positionOf('PROPOSAL')).every(isLevelFinished);
  return figuresFor(
    status,
    askedTotal(forms.PROPOSAL),
    proposalPassed ? countedTotal(forms.PROPOSAL) : 0,
    stands('COMPLETION') ? countedTotal(forms.COMPLETION) : 0,
    rules,
  );
}
