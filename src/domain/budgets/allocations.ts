// Thousands of allocations can be set at once. So they are planned and posted in parts, and their parent's ledger gets a
// single movement, for the net change over all dealers.
import type { Day } from '../calendar/days.ts';
import { LIMITS } from '../limits.ts';
import { formatPaise, sum, type Paise } from '../money.ts';
import { isDealer, type User } from '../people/user.ts';
import { inRowOrder, invalidFields, refuse, refuseIf, type FieldError, type Refusal } from '../refusal.ts';
import { availablePaise, checkIsOpen, type Budget } from './budget.ts';
import { budgetExceeded, Posting, type Cause } from './ledger.ts';
import { addBudget, changeAllocated, changeAmount, regionError, whyCannotHaveChildren } from './tree.ts';

export interface WantedAllocation {
  dealerCode: string;
  amount: Paise;
  /** Names the entry in an error, such as `allocations.3` or `row 5`. */
  path: string;
}

/** The budget to allocate from, and those above it with the root first. */
export interface AllocationParent {
  budget: Budget;
  ancestors: Budget[];
}

export interface AllocationSources {
  /** The dealers' present allocations under the parent. */
  allocations: Budget[];
  dealers: User[];
  /** The codes that `allocationCodeOf` would give to new allocations, but that other budgets already use. */
  takenCodes: string[];
  newId: () => string;
}

export interface PlannedAllocation extends WantedAllocation {
  budgetCode: string;
  dealer: Pick<User, 'userId' | 'dealerCode' | 'displayName'>;
  current: Budget | undefined;
}

export const allocationCodeOf = (parentCode: string, dealerCode: string): string =>
  `${parentCode}-${dealerCode}`;

const SUFFIX_LENGTH = 8;

/** A code that would be too long, or that is taken, gets a random ending. */
export function freeCode(
  code: string,
  { takenCodes, newId }: Pick<AllocationSources, 'takenCodes' | 'newId'>,
): string {
  if (code.length <= LIMITS.codeLength && !takenCodes.includes(code)) return code;
  const start = code.slice(0, LIMITS.codeLength - SUFFIX_LENGTH - 1).toWellFormed();
  return `${start}-${newId().slice(-SUFFIX_LENGTH).toUpperCase()}`;
}

/** Gives the plan for one entry, or what is wrong with its dealer. */
export function planAllocation(
  { budget, ancestors }: AllocationParent,
  wanted: WantedAllocation,
  sources: AllocationSources,
): PlannedAllocation | FieldError {
  const { dealerCode, amount, path } = wanted;
  const error = (message: string): FieldError => ({ path: `${path}.dealerCode`, message });
  const dealer = sources.dealers.find(({ employeeId }) => employeeId === dealerCode);
  if (!dealer || !isDealer(dealer)) return error(`${dealerCode} is not a known dealer`);
  const { userId, displayName } = dealer;
  const current = sources.allocations.find((allocation) => allocation.dealer?.userId === userId);
  // Money can always be taken back, also from a dealer that has left or moved.
  const isRaised = !current || amount > current.amountPaise;
  const problem = dealer.isActive
    ? regionError([...ancestors, budget], dealer)
    : `${dealerCode} is no longer active`;
  if (isRaised && problem !== null) return error(problem);
  const budgetCode =
    current?.budgetCode ?? freeCode(allocationCodeOf(budget.budgetCode, dealerCode), sources);
  return { ...wanted, budgetCode, current, dealer: { userId, dealerCode, displayName } };
}

function whyCannotChange({ amount, current }: PlannedAllocation, today: Day): Refusal | null {
  if (!current || amount === current.amountPaise) return null;
  const cut = current.amountPaise - amount;
  const inUse = formatPaise(current.amountPaise - availablePaise(current));
  const message = `Budget ${current.budgetCode} has ${inUse} reserved or spent, so it cannot be set to ${formatPaise(amount)}.`;
  return (
    checkIsOpen(current, today) ??
    (cut > availablePaise(current) ? { ...budgetExceeded(current, cut), message } : null)
  );
}

/** Gives the plan if all of it can be carried out. A refusal names every entry that cannot. */
export function checkedPlan(
  { budget }: AllocationParent,
  entries: (PlannedAllocation | FieldError)[],
  today: Day,
): PlannedAllocation[] {
  const plan = entries.filter((entry) => 'dealer' in entry);
  const conflicts = plan.flatMap((entry) => {
    const refusal = whyCannotChange(entry, today);
    return refusal ? { refusal, error: { path: `${entry.path}.amount`, message: refusal.message } } : [];
  });
  const errors = [...entries.filter((entry) => 'message' in entry), ...conflicts.map(({ error }) => error)];
  if (plan.length < entries.length) refuse(invalidFields(inRowOrder(errors)));
  refuseIf(whyCannotHaveChildren(budget, today, 'budgetCode'));
  if (conflicts[0]) refuse({ ...invalidFields(errors), ...conflicts[0].refusal });
  return plan;
}

export const isChange = ({ amount, current }: PlannedAllocation): boolean => amount !== current?.amountPaise;

/** Takes the net change of the whole plan from the parent, or gives it back. */
export function fundAllocations(
  { budget }: AllocationParent,
  plan: PlannedAllocation[],
  cause: Cause,
): Posting {
  const posting = new Posting([budget], cause);
  const difference = sum(plan.map(({ amount, current }) => amount - (current?.amountPaise ?? 0)));
  if (difference !== 0 || plan.some(({ current }) => !current))
    changeAllocated(posting, budget.budgetCode, difference);
  return posting;
}

export const allocationName = (parentName: string, dealerName: string): string =>
  `${parentName}: ${dealerName}`.slice(0, LIMITS.nameLength).toWellFormed();

/** A name that someone has given by hand stays, unless it ends with the dealer's name too. */
export function nameAfterRename(name: string, formerName: string, dealerName: string): string {
  const ending = `: ${formerName}`;
  return name.endsWith(ending) ? allocationName(name.slice(0, -ending.length), dealerName) : name;
}

/** Creates each dealer's allocation, or sets its amount. It may be given any part of a plan. */
export function postAllocations(
  { budget, ancestors }: AllocationParent,
  part: PlannedAllocation[],
  cause: Cause,
): Posting {
  const posting = new Posting(
    part.flatMap(({ current }) => current ?? []),
    cause,
  );
  for (const { budgetCode, amount, dealer, current } of part) {
    const name = allocationName(budget.name, dealer.displayName);
    if (!current) addBudget(posting, { budgetCode, name, amount }, [...ancestors, budget], dealer);
    changeAmount(posting, budgetCode, amount);
  }
  return posting;
}
