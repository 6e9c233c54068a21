import type { RequestStatus } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import { countedTotal } from '../forms/form.ts';
import type { Paise } from '../money.ts';
import { personOf, type Person } from '../people/user.ts';
import { fundedPaise } from '../programmes/rules.ts';
import { refuse } from '../refusal.ts';
import type { ClaimRequest, Request } from '../requests/request.ts';
import { recoveredFrom } from '../settlement/documents.ts';
import { isDecided } from '../workflows/workflow.ts';
import { availablePaise, isOpenOn, type Budget, type BudgetUsage } from './budget.ts';
import { emptyClosedBudget } from './closing.ts';
import { budgetExceeded, Posting, type Cause } from './ledger.ts';

/** How one command changes what a claim takes from its budget. */
export interface UsageChange {
  budgetCode: string;
  before: BudgetUsage;
  after: BudgetUsage;
  cause: Cause;
}

export const isSameUsage = (one: BudgetUsage, other: BudgetUsage): boolean =>
  one.reservedPaise === other.reservedPaise && one.spentPaise === other.spentPaise;

/** A claim reserves money until it is approved, and has spent it from then on, except what is recovered. */
export const budgetUsageOf = (
  { budgetTracking, programme, recoveries }: Claim,
  status: RequestStatus,
): BudgetUsage =>
  status === 'APPROVED'
    ? { reservedPaise: 0, spentPaise: budgetTracking.payableAmount - recoveredFrom({ recoveries }) }
    : { reservedPaise: fundedPaise(programme, budgetTracking.approvedBudget), spentPaise: 0 };

/** Gives null if the command leaves the budget as it is. */
export function usageChangeOf(earlier: Request, later: Request, by: Person, at: Date): UsageChange | null {
  if (!earlier.claim || !later.claim?.budgetCode) return null;
  const { requestId, requestNumber, status } = later.workflow;
  const before = budgetUsageOf(earlier.claim, earlier.workflow.status);
  const after = budgetUsageOf(later.claim, status);
  if (isSameUsage(before, after)) return null;
  return {
    budgetCode: later.claim.budgetCode,
    before,
    after,
    cause: { requestId, requestNumber, by: personOf(by), at },
  };
}

/**
 * Posts the movements that take a claim's usage from `before` to `after`. `ancestors` are needed only if the
 * budget is closed, because money that is released then goes on to the budgets above it.
 */
export function postUsageChange(
  budget: Budget,
  ancestors: Budget[],
  { before, after, cause }: UsageChange,
  today: Day,
): Posting {
  const { budgetCode } = budget;
  const moreSpent = after.spentPaise - before.spentPaise;
  // Money is always spent out of a reservation, so an overrun is reserved first.
  const moreReserved = after.reservedPaise - before.reservedPaise + Math.max(0, moreSpent);
  if (moreReserved > 0 && !isOpenOn(budget, today)) {
    const message = `Budget ${budgetCode} is closed or has expired, so nothing more can be reserved on it.`;
    refuse({ ...budgetExceeded(budget, moreReserved, 0), message });
  }
  const posting = new Posting([...ancestors, budget], cause);
  posting.move(budgetCode, 'REFUND', -moreSpent);
  posting.move(budgetCode, 'RESERVE', moreReserved);
  posting.move(budgetCode, 'SPEND', moreSpent);
  posting.move(budgetCode, 'RELEASE', -moreReserved);
  if (budget.isClosed) emptyClosedBudget(posting, budgetCode);
  return posting;
}

/** What a claim's budget has left, and what it would have left if the claim were approved as it stands. */
export interface BudgetOutlook {
  budget: Budget;
  availablePaise: Paise;
  availableAfterPaise: Paise;
}

export function outlookOf(
  budget: Budget,
  { workflow, claim, forms }: ClaimRequest,
  today: Day,
): BudgetOutlook {
  const available = isOpenOn(budget, today) ? availablePaise(budget) : 0;
  const stillNeeded = isDecided(workflow)
    ? 0
    : fundedPaise(claim.programme, countedTotal(forms.COMPLETION ?? forms.PROPOSAL)) -
      budgetUsageOf(claim, workflow.status).reservedPaise;
  // A closed budget passes released money upwards or lets it lapse, so a release never adds to what it has left.
  const change = isOpenOn(budget, today) ? stillNeeded : Math.max(0, stillNeeded);
  return { budget, availablePaise: available, availableAfterPaise: available - change };
}
