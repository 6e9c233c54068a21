// An allocation follows its dealer's earnings as far as money is free: in the programme's budget when they rise, and in
// the allocation when they fall. The rest waits.
import {
  allocationCodeOf,
  freeCode,
  type AllocationParent,
  type AllocationSources,
  type PlannedAllocation,
} from '../budgets/allocations.ts';
import { availablePaise, isOpenOn, type Budget } from '../budgets/budget.ts';
import { regionError } from '../budgets/tree.ts';
import type { Day } from '../calendar/days.ts';
import { LIMITS } from '../limits.ts';
import { groupBy } from '../lists.ts';
import { formatPaise, sum, type Paise } from '../money.ts';
import type { User } from '../people/user.ts';
import { invalid, type Refusal } from '../refusal.ts';
import { firstFew } from '../warnings.ts';
import { notGrantedPaise, overGrantedPaise, type Earnings } from './earnings.ts';

export interface Earner {
  dealer: User;
  /** Its allocation under the programme's budget. */
  allocation: Budget | undefined;
}

/** A dealer's earnings as they are stored, and as they will be. */
export interface EarningsChange extends Earner {
  before: Earnings;
  after: Earnings;
}

const BUDGET_RAN_OUT = "The programme's budget has run out.";

/** Takes a budget with all those above it. Earnings go into allocations below it, so it must be able to have some. */
export const whyCannotEarnFrom = (lineage: Budget[]): Refusal | null =>
  lineage.at(-1)?.dealer || lineage.length >= LIMITS.budgetDepth
    ? invalid(
        'budgetCode',
        'can have no allocations below it, so dealers cannot earn from it',
        'UNFIT_BUDGET',
      )
    : null;

/** Says why a dealer can be granted nothing, however much money there is. */
function whyBarred(
  { budget, ancestors }: AllocationParent,
  { dealer, allocation }: Earner,
  today: Day,
): string | null {
  if (!isOpenOn(budget, today)) return "The programme's budget is closed or has expired.";
  if (allocation && !isOpenOn(allocation, today)) return 'The allocation is closed or has expired.';
  if (!dealer.isActive) return 'The dealer is no longer active.';
  return regionError([...ancestors, budget], dealer) && "The dealer has left the budget's region.";
}

export const whyNotGranted = (parent: AllocationParent, earner: Earner, today: Day): string =>
  whyBarred(parent, earner, today) ?? BUDGET_RAN_OUT;

export const freePaise = (budget: Budget | undefined, today: Day): Paise =>
  budget && isOpenOn(budget, today) ? availablePaise(budget) : 0;

/**
 * Gives the changes with what can be granted or taken back, in the order in which that happens. Taking back comes first,
 * because it frees money. Then the dealers that have waited longest are served.
 */
export function withGrants(
  parent: AllocationParent,
  changes: EarningsChange[],
  today: Day,
  now: Date,
): EarningsChange[] {
  const turnOf = ({ after }: EarningsChange): number =>
    overGrantedPaise(after) > 0 ? 0 : (after.waitingSince ?? now).getTime();
  let free = freePaise(parent.budget, today);
  return changes
    .toSorted((one, other) => turnOf(one) - turnOf(other))
    .map((change) => {
      const { after, allocation } = change;
      const takenBack = Math.min(overGrantedPaise(after), freePaise(allocation, today));
      const given = whyBarred(parent, change, today) === null ? Math.min(notGrantedPaise(after), free) : 0;
      free += takenBack - given;
      const grantedPaise = after.grantedPaise + given - takenBack;
      const waitingSince = grantedPaise === after.earnedPaise ? null : (after.waitingSince ?? now);
      return { ...change, after: { ...after, grantedPaise, waitingSince } };
    });
}

export const grantOf = ({ before, after }: EarningsChange): Paise => after.grantedPaise - before.grantedPaise;

/** A dealer's first earnings make its allocation, even if there is no money for it yet. */
export const changesAllocation = (parent: AllocationParent, change: EarningsChange, today: Day): boolean =>
  change.allocation
    ? grantOf(change) !== 0
    : change.after.earnedPaise > 0 && whyBarred(parent, change, today) === null;

export function allocationAfter(
  { budget }: AllocationParent,
  change: EarningsChange,
  sources: Pick<AllocationSources, 'takenCodes' | 'newId'>,
): PlannedAllocation {
  const { dealer, allocation } = change;
  const dealerCode = dealer.dealerCode ?? '';
  return {
    dealerCode,
    path: dealerCode,
    dealer,
    current: allocation,
    budgetCode: allocation?.budgetCode ?? freeCode(allocationCodeOf(budget.budgetCode, dealerCode), sources),
    amount: (allocation?.amountPaise ?? 0) + grantOf(change),
  };
}

export const runsOut = (parent: AllocationParent, changes: EarningsChange[], today: Day): boolean =>
  changes.some((change) => notGrantedPaise(change.after) > 0 && whyBarred(parent, change, today) === null);

/** Says which dealers' allocations are left out of step with their earnings, and why. */
export function grantWarnings(parent: AllocationParent, changes: EarningsChange[], today: Day): string[] {
  const about = (some: EarningsChange[], paiseOf: (earnings: Earnings) => Paise): string =>
    `${firstFew(some.map(({ dealer }) => dealer.dealerCode ?? ''))}: ${formatPaise(sum(some.map(({ after }) => paiseOf(after))))}`;
  const short = changes.filter(({ after }) => notGrantedPaise(after) > 0);
  const over = changes.filter(({ after }) => overGrantedPaise(after) > 0);
  const warnings = [...groupBy(short, (change) => whyNotGranted(parent, change, today))].map(
    ([why, some]) =>
      `${about(some, notGrantedPaise)} is earned and not granted. ${why}${why === BUDGET_RAN_OUT ? ` Raise ${parent.budget.budgetCode} to grant it.` : ''}`,
  );
  const outlook = isOpenOn(parent.budget, today)
    ? 'Later purchases make it good first.'
    : 'The budget is closed, so nothing makes it good.';
  if (over.length > 0)
    warnings.push(
      `${about(over, overGrantedPaise)} is no longer earned, but is not available to take back. ${outlook}`,
    );
  return warnings;
}
