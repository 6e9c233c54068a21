import type { Budget } from '../../domain/budgets/budget.ts';
import type { Movement } from '../../domain/budgets/ledger.ts';

// Checks for `claimflow verify` what was carried forward. It does its own arithmetic, so that a mistake in the rule shows.

function expectedPaise({ amountPaise, availablePaise }: Movement, percent: number): number {
  const hundredths = BigInt(percent.toFixed(2).replace('.', ''));
  return Number((BigInt(amountPaise + availablePaise) * hundredths + 5_000n) / 10_000n);
}

/**
 * `sent` holds every `TRANSFER_OUT`. An ordinary one stays under one parent. Any other must take the agreed share of
 * an allocation to the same dealer in the new budget, and those must add up to what the old budget says.
 */
export function carryFaults(budgets: Map<string, Budget>, sent: Movement[]): string[] {
  const faults: string[] = [];
  const totals = new Map<string, number>();
  for (const movement of sent) {
    const [source, target] = [budgets.get(movement.budgetCode), budgets.get(movement.otherBudgetCode ?? '')];
    if (!source || !target || source.parentCode === target.parentCode) continue;
    // Carrying closes all below, so the lowest budget that was carried is the one that took this money.
    const old = source.ancestorCodes
      .map((code) => budgets.get(code))
      .findLast((each) => each?.carriedForward);
    const isRight =
      old?.carriedForward !== undefined &&
      source.dealer !== null &&
      source.dealer.userId === target.dealer?.userId &&
      target.ancestorCodes.includes(old.carriedForward.toCode) &&
      movement.amountPaise === expectedPaise(movement, old.carriedForward.percent);
    if (!isRight)
      faults.push(
        `Budget ${source.budgetCode}: movement ${movement.sequence} is not its dealer's share carried forward`,
      );
    if (old) totals.set(old.budgetCode, (totals.get(old.budgetCode) ?? 0) + movement.amountPaise);
  }
  for (const { budgetCode, carriedForward, isClosed } of budgets.values()) {
    if (!carriedForward) continue;
    if (!isClosed) faults.push(`Budget ${budgetCode}: it was carried forward, but is open`);
    if (carriedForward.amountPaise !== (totals.get(budgetCode) ?? 0))
      faults.push(`Budget ${budgetCode}: what it carried forward is not what its allocations sent`);
  }
  return faults;
}
