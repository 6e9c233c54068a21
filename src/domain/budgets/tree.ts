import { assertDayRange, formatDay, type Day } from '../calendar/days.ts';
import { LIMITS } from '../limits.ts';
import type { Paise } from '../money.ts';
import { regionName } from '../people/places.ts';
import type { User } from '../people/user.ts';
import { conflict, invalid, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { checkIsOpen, type Budget } from './budget.ts';
import { expiryOf } from './expiry.ts';
import { Posting, type Cause } from './ledger.ts';

// Commands that make budgets and move money between them. A child's money always comes out of its parent.

export interface NewBudget extends Partial<Pick<Budget, 'region' | 'from' | 'to' | 'expiresOn'>> {
  budgetCode: string;
  name: string;
  amount: Paise;
}

/** Adds a budget. `ancestors` are those that it will be below, with its parent last. */
export function addBudget(
  posting: Posting,
  fields: NewBudget,
  ancestors: Budget[],
  dealer: Pick<User, 'userId' | 'dealerCode'> | null,
): void {
  const { budgetCode, name, amount, region = null, from = null, to = null, expiresOn = null } = fields;
  const parent = ancestors.at(-1) ?? null;
  const owner = dealer && { userId: dealer.userId, code: dealer.dealerCode ?? '' };
  const openingPaise = parent ? 0 : amount;
  posting.add({
    budgetCode,
    name,
    parentCode: parent?.budgetCode ?? null,
    ancestorCodes: ancestors.map((ancestor) => ancestor.budgetCode),
    dealer: owner,
    openingPaise,
    amountPaise: openingPaise,
    allocatedPaise: 0,
    reservedPaise: 0,
    spentPaise: 0,
    lapsedPaise: 0,
    region: region && regionName(region),
    from,
    to,
    ...expiryOf({ dealer: owner, expiresOn }, parent),
    isClosed: false,
    movements: 0,
    createdBy: posting.cause.by ?? null,
    createdAt: posting.cause.at,
  });
}

export function whyCannotHaveChildren(parent: Budget, today: Day, path: string): Refusal | null {
  if (parent.dealer)
    return invalid(path, `${parent.budgetCode} is an allocation, which has no children`, 'UNFIT_BUDGET');
  if (parent.ancestorCodes.length + 1 >= LIMITS.budgetDepth)
    return conflict('LIMIT_REACHED', `A budget tree has at most ${LIMITS.budgetDepth} generations.`);
  return checkIsOpen(parent, today);
}

/** Says why a dealer could never claim from an allocation under these budgets. */
export function regionError(
  budgets: Pick<Budget, 'budgetCode' | 'region'>[],
  { dealerCode, region }: User,
): string | null {
  const other = budgets.find((budget) => budget.region !== null && budget.region !== region);
  return other
    ? `${dealerCode ?? ''} is not in ${other.region ?? ''}, which ${other.budgetCode} is for`
    : null;
}

const assertPeriod = ({ from, to }: Partial<Pick<Budget, 'from' | 'to'>>): void =>
  assertDayRange({ from: from ?? undefined, to: to ?? undefined });

/** Changes only the budget's own amount. The caller must adjust its parent to match, with `changeAllocated`. */
export function changeAmount(posting: Posting, budgetCode: string, amount: Paise): void {
  const { amountPaise, parentCode } = posting.get(budgetCode);
  posting.move(budgetCode, 'INCREASE', amount - amountPaise, parentCode ?? undefined);
  posting.move(budgetCode, 'DECREASE', amountPaise - amount, parentCode ?? undefined);
}

/**
 * Takes money for its children from a parent, or gives it back if `difference` is negative. The parent is saved even if
 * no money moves. A command that closes it at the same moment then conflicts with this one, and cannot miss a new child.
 */
export function changeAllocated(
  posting: Posting,
  parentCode: string,
  difference: Paise,
  childCode?: string,
): void {
  posting.update(parentCode);
  posting.move(parentCode, 'ALLOCATE', difference, childCode);
  posting.move(parentCode, 'DEALLOCATE', -difference, childCode);
}

export function createBudget(
  fields: NewBudget,
  ancestors: Budget[],
  dealer: User | null,
  today: Day,
  cause: Cause,
): Posting {
  const { budgetCode, amount } = fields;
  const parent = ancestors.at(-1);
  assertPeriod(fields);
  const posting = new Posting(ancestors, cause);
  addBudget(posting, fields, ancestors, dealer);
  const problem = dealer && regionError([...ancestors, posting.get(budgetCode)], dealer);
  if (problem) refuse(invalid('dealerCode', problem, 'UNFIT_BUDGET'));
  if (!parent) return posting;
  refuseIf(whyCannotHaveChildren(parent, today, 'parentCode'));
  changeAllocated(posting, parent.budgetCode, amount, budgetCode);
  changeAmount(posting, budgetCode, amount);
  return posting;
}

export function adjustBudget(
  budget: Budget,
  ancestors: Budget[],
  amount: Paise,
  today: Day,
  cause: Cause,
): Posting {
  const { budgetCode, parentCode, amountPaise } = budget;
  refuseIf(checkIsOpen(budget, today));
  const posting = new Posting([...ancestors, budget], cause);
  changeAmount(posting, budgetCode, amount);
  if (parentCode !== null) changeAllocated(posting, parentCode, amount - amountPaise, budgetCode);
  return posting;
}

/** Money moves only between budgets with the same parent, so that parent's balances do not change. */
export function whyNotSiblings(from: Budget, to: Budget): Refusal | null {
  if (from.budgetCode === to.budgetCode) return invalid('toCode', 'must be another budget');
  return from.parentCode === to.parentCode
    ? null
    : invalid(
        'toCode',
        `${to.budgetCode} does not have the same parent as ${from.budgetCode}`,
        'UNFIT_BUDGET',
      );
}

export function transferBudget(from: Budget, to: Budget, amount: Paise, today: Day, cause: Cause): Posting {
  refuseIf(whyNotSiblings(from, to));
  if (amount === 0) refuse(invalid('amount', 'must be more than 0'));
  refuseIf(checkIsOpen(from, today) ?? checkIsOpen(to, today));
  const posting = new Posting([from, to], cause);
  posting.move(from.budgetCode, 'TRANSFER_OUT', amount, to.budgetCode);
  posting.move(to.budgetCode, 'TRANSFER_IN', amount, from.budgetCode);
  return posting;
}

const EDITABLE = ['name', 'region', 'from', 'to', 'expiresOn'] as const;

export type BudgetEdit = Partial<Pick<Budget, (typeof EDITABLE)[number]>>;

const DAY_NAMES = { from: 'first day', to: 'last day', expiresOn: 'expiry' };

function changeInWords(field: keyof BudgetEdit, before: string | null, after: string | null): string {
  const isText = field === 'name' || field === 'region';
  const shown = (value: string | null): string =>
    value === null ? 'none' : isText ? value : formatDay(value);
  return `the ${isText ? field : DAY_NAMES[field]} from ${shown(before)} to ${shown(after)}`;
}

/** Budgets inherit an expiry from above, so the caller must load `descendants` if `edit` changes `expiresOn`. */
export function editBudget(
  budget: Budget,
  ancestors: Budget[],
  descendants: Budget[],
  edit: BudgetEdit,
  cause: Cause,
): Posting {
  const { budgetCode } = budget;
  const edited = { ...budget, ...edit, ...(edit.region && { region: regionName(edit.region) }) };
  assertPeriod(edited);
  const posting = new Posting([...ancestors, budget, ...descendants], cause);
  const changes = EDITABLE.filter((field) => edited[field] !== budget[field]);
  if (changes.length === 0) return posting;
  if (budget.isClosed && changes.includes('expiresOn'))
    refuse(conflict('BUDGET_CLOSED', `Budget ${budgetCode} is closed, so its expiry cannot change.`));

  posting.update(budgetCode, edited);
  const described = changes.map((field) => changeInWords(field, budget[field], edited[field]));
  const reason = [`Changed ${described.join(', ')}.`, ...(cause.reason ? [cause.reason] : [])].join(' ');
  posting.record(budgetCode, 'EDIT', 0, { reason });
  const parentsFirst = descendants.toSorted(
    (one, other) => one.ancestorCodes.length - other.ancestorCodes.length,
  );
  for (const earlier of [budget, ...parentsFirst].filter(({ isClosed }) => !isClosed)) {
    const current = posting.get(earlier.budgetCode);
    const expiry = expiryOf(current, current.parentCode === null ? null : posting.get(current.parentCode));
    if (expiry.effectiveExpiresOn !== earlier.effectiveExpiresOn || expiry.expiresOn !== earlier.expiresOn)
      posting.update(current.budgetCode, expiry);
  }
  return posting;
}
