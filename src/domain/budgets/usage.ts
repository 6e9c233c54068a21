import type { RequestStatus } from '../../../models/vocabulary.ts';
import type { Claim } from '../claims/claim.ts';
import type { Request } from '../requests/request.ts';
import type { Budget, BudgetUsage } from './budget.ts';
import { post, type Cause, type Posting } from './ledger.ts';

/** How one command changes what a claim takes from its budget. */
export interface UsageChange {
  budgetCode: string;
  before: BudgetUsage;
  after: BudgetUsage;
  cause: Cause;
}

export const isSameUsage = (one: BudgetUsage, other: BudgetUsage): boolean =>
  one.reservedPaise === other.reservedPaise && one.spentPaise === other.spentPaise;

/** A claim reserves money until it is approved, and has spent it from then on. */
export const budgetUsageOf = ({ budgetTracking }: Claim, status: RequestStatus): BudgetUsage =>
  status === 'APPROVED'
    ? { reservedPaise: 0, spentPaise: budgetTracking.payableAmount }
    : { reservedPaise: budgetTracking.approvedBudget, spentPaise: 0 };

/** Gives null if the command leaves the budget as it is. */
export function usageChangeOf(earlier: Request, later: Request, at: Date): UsageChange | null {
  if (!earlier.claim || !later.claim?.budgetCode) return null;
  const { requestId, requestNumber, status } = later.workflow;
  const before = budgetUsageOf(earlier.claim, earlier.workflow.status);
  const after = budgetUsageOf(later.claim, status);
  if (isSameUsage(before, after)) return null;
  return { budgetCode: later.claim.budgetCode, before, after, cause: { requestId, requestNumber, at } };
}

/** Posts the movements that take a claim's usage from `before` to `after`, or refuses to overspend. */
export function postUsageChange(budget: Budget, { before, after, cause }: UsageChange): Posting {
  const moreSpent = after.spentPaise - before.spentPaise;
  // Money is always spent out of a reservation, so an overrun is reserved first.
  const moreReserved = after.reservedPaise - before.reservedPaise + Math.max(0, moreSpent);
  let posting: Posting = { budget, movements: [] };
  posting = post(posting, 'REFUND', -moreSpent, cause);
  posting = post(posting, 'RESERVE', moreReserved, cause);
  posting = post(posting, 'SPEND', moreSpent, cause);
  return post(posting, 'RELEASE', -moreReserved, cause);
}
