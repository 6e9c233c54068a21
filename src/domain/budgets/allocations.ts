import type { Day } from '../calendar/days.ts';
import { LIMITS } from '../limits.ts';
import { sum, type Paise } from '../money.ts';
import { isDealer, type User } from '../people/user.ts';
import { invalidFields, refuse, refuseIf } from '../refusal.ts';
import { checkIsOpen, type Budget } from './budget.ts';
import { Posting, type Cause } from './ledger.ts';
import { addBudget, changeAllocated, changeAmount, regionError, whyCannotHaveChildren } from './tree.ts';

export interface WantedAllocation {
  dealerCode: string;
  amount: Paise;
  /** Names the entry in an error, such as `allocations.3` or `row 5`. */
  path: string;
}

export interface AllocationSources {
  /** The budget to allocate from comes last, after those above it. */
  lineage: Budget[];
  children: Budget[];
  dealersByCode: Map<string | null, User>;
  /** The codes that `allocationCodeOf` would give to new allocations, but that other budgets already use. */
  takenCodes: Set<string>;
  newId: () => string;
}

export const allocationCodeOf = (parentCode: string, dealerCode: string): string =>
  `${parentCode}-${dealerCode}`;

const SUFFIX_LENGTH = 8;

/** A code that would be too long, or that is taken, gets a random ending. */
function freeCode(code: string, { takenCodes, newId }: AllocationSources): string {
  if (code.length <= LIMITS.codeLength && !takenCodes.has(code)) return code;
  const start = code.slice(0, LIMITS.codeLength - SUFFIX_LENGTH - 1).toWellFormed();
  return `${start}-${newId().slice(-SUFFIX_LENGTH).toUpperCase()}`;
}

function dealerError(
  { dealerCode, amount }: WantedAllocation,
  current: Budget | undefined,
  sources: AllocationSources,
): string | null {
  const dealer = sources.dealersByCode.get(dealerCode);
  if (!dealer || !isDealer(dealer)) return `${dealerCode} is not a known dealer`;
  // Money can always be taken back, also from a dealer that has left or moved.
  if (current && amount <= current.amountPaise) return null;
  return dealer.isActive ? regionError(sources.lineage, dealer) : `${dealerCode} is no longer active`;
}

/**
 * Creates each dealer's allocation, or sets its amount. The parent's ledger gets a single movement, for the net
 * change over all dealers.
 */
export function setAllocations(
  parent: Budget,
  wanted: WantedAllocation[],
  sources: AllocationSources,
  today: Day,
  cause: Cause,
): Posting {
  const { lineage, children, dealersByCode } = sources;
  const byDealerId = new Map(children.map((child) => [child.dealer?.userId, child]));
  const entries = wanted.map((entry) => {
    const dealer = dealersByCode.get(entry.dealerCode);
    return { ...entry, dealer, current: dealer && byDealerId.get(dealer.userId) };
  });
  const errors = entries.flatMap((entry) => {
    const message = dealerError(entry, entry.current, sources);
    return message === null ? [] : [{ path: `${entry.path}.dealerCode`, message }];
  });
  if (errors.length > 0) refuse(invalidFields(errors));
  refuseIf(whyCannotHaveChildren(parent, today, 'budgetCode'));

  const posting = new Posting([...lineage, ...children], cause);
  changeAllocated(
    posting,
    parent.budgetCode,
    sum(entries.map(({ amount, current }) => amount - (current?.amountPaise ?? 0))),
  );
  for (const { dealerCode, amount, dealer = null, current } of entries) {
    if (current && amount !== current.amountPaise) refuseIf(checkIsOpen(current, today));
    const budgetCode =
      current?.budgetCode ?? freeCode(allocationCodeOf(parent.budgetCode, dealerCode), sources);
    const name = `${parent.name}: ${dealer?.displayName ?? ''}`.slice(0, LIMITS.nameLength).toWellFormed();
    if (!current) addBudget(posting, { budgetCode, name, amount }, lineage, dealer);
    changeAmount(posting, budgetCode, amount);
  }
  return posting;
}
