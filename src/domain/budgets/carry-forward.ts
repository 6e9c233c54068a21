// At a year's end, a share of what each dealer has left moves to its allocation in the next year's budget. The old
// budget is then closed, so nothing can be carried twice.
import type { Day } from '../calendar/days.ts';
import { LIMITS } from '../limits.ts';
import { groupBy } from '../lists.ts';
import { percentOf, sum, type Paise } from '../money.ts';
import type { User } from '../people/user.ts';
import { conflict, refuse, refuseIf, refuseIfInvalid, type Refusal } from '../refusal.ts';
import { allocationCodeOf, allocationName, freeCode, type AllocationSources } from './allocations.ts';
import { availablePaise, checkIsOpen, isOpenOn, type Budget } from './budget.ts';
import { postClosing } from './closing.ts';
import { Posting, type Cause } from './ledger.ts';
import { addBudget, regionError, whyCannotHaveChildren, whyNotSiblings } from './tree.ts';

/** A budget with all those above it, the root first, and all those below it. */
export interface Branch {
  budget: Budget;
  ancestors: Budget[];
  descendants: Budget[];
}

export interface CarryOrder {
  from: Branch;
  to: Branch;
  percent: number;
}

/** What is carried out of one allocation. */
export interface Carry {
  source: Budget;
  dealer: User;
  amountPaise: Paise;
  targetCode: string;
  /** Undefined if the dealer's allocation in the new budget is still to be made. */
  target: Budget | undefined;
}

/** True if the budget was already carried forward on these terms. It refuses if that was done on other terms. */
export function isRepeat({ budgetCode, carriedForward }: Budget, toCode: string, percent: number): boolean {
  if (!carriedForward) return false;
  if (carriedForward.toCode === toCode && carriedForward.percent === percent) return true;
  return refuse(
    conflict(
      'BUDGET_CLOSED',
      `Budget ${budgetCode} is closed, and ${carriedForward.percent}% of it was carried forward to ${carriedForward.toCode}. To correct that, change the allocations there.`,
    ),
  );
}

export const openAllocationsIn = ({ descendants }: Branch, today: Day): Budget[] =>
  descendants.filter((budget) => budget.dealer !== null && isOpenOn(budget, today));

function whyCannotCarry({ from, to }: CarryOrder, allocations: number, today: Day): Refusal | null {
  const { budgetCode } = from.budget;
  const refusal =
    whyNotSiblings(from.budget, to.budget) ??
    checkIsOpen(from.budget, today) ??
    whyCannotHaveChildren(to.budget, today, 'toCode');
  if (refusal) return refusal;
  if (allocations === 0)
    return conflict(
      'NOTHING_TO_CARRY',
      `No dealer has an open allocation below ${budgetCode}, and only allocations are carried forward. Move its own money by a transfer.`,
    );
  return allocations > LIMITS.carriedAllocations
    ? conflict(
        'LIMIT_REACHED',
        `At most ${LIMITS.carriedAllocations} allocations are carried forward at once.`,
      )
    : null;
}

/**
 * Picks the allocation that takes the money, among those that the dealer has in the new budget. That is the one
 * directly under it. But where both years are divided, as by region, it is the dealer's only open one further down.
 */
function targetOf({ from, to }: CarryOrder, source: Budget, own: Budget[], today: Day): Budget | undefined {
  const direct = own.find(({ parentCode }) => parentCode === to.budget.budgetCode);
  const deeper = own.filter((budget) => budget !== direct && isOpenOn(budget, today));
  return source.parentCode !== from.budget.budgetCode && deeper.length === 1 ? deeper[0] : direct;
}

/**
 * Gives what each allocation would pass on, by dealer code. If a dealer cannot take its share, nothing is carried:
 * leaving that dealer out would lose its money for good.
 */
export function planCarry(
  order: CarryOrder,
  sources: Pick<AllocationSources, 'dealers' | 'takenCodes' | 'newId'>,
  today: Day,
): Carry[] {
  const { from, to, percent } = order;
  const allocations = openAllocationsIn(from, today);
  refuseIf(whyCannotCarry(order, allocations.length, today));
  const allocationsOf = groupBy(allocations, ({ dealer }) => dealer?.userId);
  const targetsOf = groupBy(to.descendants, ({ dealer }) => dealer?.userId);
  const plan = sources.dealers.flatMap((dealer) => {
    const newCode = freeCode(allocationCodeOf(to.budget.budgetCode, dealer.dealerCode ?? ''), sources);
    return (allocationsOf.get(dealer.userId) ?? []).flatMap((source) => {
      const amountPaise = percentOf(availablePaise(source), percent);
      const target = targetOf(order, source, targetsOf.get(dealer.userId) ?? [], today);
      return amountPaise > 0
        ? { source, dealer, amountPaise, target, targetCode: target?.budgetCode ?? newCode }
        : [];
    });
  });
  const keyOf = ({ dealer, source }: Carry): string => `${dealer.dealerCode ?? ''} ${source.budgetCode}`;
  plan.sort((one, other) => (keyOf(one) < keyOf(other) ? -1 : 1));
  assertAllCanTake(to, plan, today);
  return plan;
}

function assertAllCanTake({ ancestors, budget }: Branch, plan: Carry[], today: Day): void {
  const errors = plan.flatMap(({ source, dealer, target }) => {
    const problem =
      target && !isOpenOn(target, today)
        ? `${target.budgetCode} is closed or has expired`
        : regionError([...ancestors, budget], dealer);
    const message = `${problem ?? ''}. To go on without this dealer, first close ${source.budgetCode}`;
    return problem === null ? [] : { path: 'toCode', message };
  });
  refuseIfInvalid(errors, 'UNFIT_BUDGET');
}

export const carriedPaise = (plan: Carry[]): Paise => sum(plan.map(({ amountPaise }) => amountPaise));

/** Adds up what passes through `top` and through each budget between it and the allocations. */
function flowsBelow(top: Budget, plan: Carry[], aboveOf: (carry: Carry) => string[]): Map<string, Paise> {
  const flows = new Map<string, Paise>();
  for (const carry of plan)
    for (const code of aboveOf(carry).slice(top.ancestorCodes.length))
      flows.set(code, (flows.get(code) ?? 0) + carry.amountPaise);
  return flows;
}

/**
 * A parent has always allocated just what its children hold. So the money goes up the old branch, across to the new
 * budget and down its branch, with one movement at each step for all dealers together.
 */
function moveBetweenBranches(posting: Posting, { from, to }: CarryOrder, plan: Carry[]): void {
  const [fromCode, toCode] = [from.budget.budgetCode, to.budget.budgetCode];
  const parentOf = (code: string): string | undefined => posting.get(code).parentCode ?? undefined;
  for (const [code, amount] of flowsBelow(from.budget, plan, ({ source }) => source.ancestorCodes)) {
    posting.move(code, 'DEALLOCATE', amount);
    if (code === fromCode) posting.move(code, 'TRANSFER_OUT', amount, toCode);
    else posting.move(code, 'DECREASE', amount, parentOf(code));
  }
  const aboveNew = [...to.budget.ancestorCodes, toCode];
  for (const [code, amount] of flowsBelow(
    to.budget,
    plan,
    ({ target }) => target?.ancestorCodes ?? aboveNew,
  )) {
    if (code === toCode) posting.move(code, 'TRANSFER_IN', amount, fromCode);
    else posting.move(code, 'INCREASE', amount, parentOf(code));
    posting.move(code, 'ALLOCATE', amount);
  }
}

/** Moves the money as planned, and closes the old budget. */
export function postCarry(order: CarryOrder, plan: Carry[], cause: Cause): Posting {
  const { from, to, percent } = order;
  const old = [from.budget, ...from.descendants];
  const posting = new Posting([...from.ancestors, ...old, to.budget, ...to.descendants], cause);
  moveBetweenBranches(posting, order, plan);
  const made = new Set<string>();
  for (const { source, dealer, amountPaise, target, targetCode } of plan) {
    if (!target && !made.has(targetCode)) {
      const name = allocationName(to.budget.name, dealer.displayName);
      addBudget(posting, { budgetCode: targetCode, name, amount: 0 }, [...to.ancestors, to.budget], dealer);
      made.add(targetCode);
    }
    posting.move(source.budgetCode, 'TRANSFER_OUT', amountPaise, targetCode);
    posting.move(targetCode, 'TRANSFER_IN', amountPaise, source.budgetCode);
  }
  const amountPaise = carriedPaise(plan);
  const notCarriedPaise = sum(old.map(availablePaise)) - amountPaise;
  posting.update(from.budget.budgetCode, {
    carriedForward: { toCode: to.budget.budgetCode, percent, amountPaise, notCarriedPaise },
  });
  postClosing(posting, from.budget, from.descendants);
  return posting;
}
