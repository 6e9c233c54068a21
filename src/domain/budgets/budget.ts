import { formatDay, type Day } from '../calendar/days.ts';
import type { Paise } from '../money.ts';
import type { Person, User } from '../people/user.ts';
import { conflict, invalid, type Refusal } from '../refusal.ts';

/** Money that is reserved or spent. A budget has this in total, and each claim has its part of it. */
export interface BudgetUsage {
  reservedPaise: Paise;
  spentPaise: Paise;
}

export interface Balances extends BudgetUsage {
  amountPaise: Paise;
  /** The sum of its children's amounts. */
  allocatedPaise: Paise;
  /** What was left when it closed, with no open budget above it to take it back. */
  lapsedPaise: Paise;
}

/** What became of a budget's unused money when it was carried forward. */
interface CarriedForward {
  toCode: string;
  percent: number;
  amountPaise: Paise;
  /** The rest of what was available in it and below it. That lapsed, or went back to its parent. */
  notCarriedPaise: Paise;
}

export interface Budget extends Balances {
  budgetCode: string;
  name: string;
  parentCode: string | null;
  /** The root comes first, and the parent last. */
  ancestorCodes: string[];
  /** A budget that belongs to one dealer is an allocation. */
  dealer: { userId: string; code: string } | null;
  /** The amount that the ledger starts from. It is 0 for a child, whose money comes from its parent by a movement. */
  openingPaise: Paise;
  region: string | null;
  from: Day | null;
  to: Day | null;
  /** The last day on which money can be reserved. The budget closes after it. */
  expiresOn: Day | null;
  /** The earliest `expiresOn` of the budget and those above it. */
  effectiveExpiresOn: Day | null;
  /** The day on which a worker must next remind someone of its expiry, or close it. */
  expiryCheckOn: Day | null;
  isClosed: boolean;
  /** Set if it was closed by being carried forward. */
  carriedForward?: CarriedForward;
  /** The number of movements in its ledger. */
  movements: number;
  /** Every save raises it, so that two transactions on one budget always conflict. */
  version: number;
  createdBy: Person | null;
  createdAt: Date;
}

export const availablePaise = (budget: Balances): Paise =>
  budget.amountPaise - budget.allocatedPaise - budget.reservedPaise - budget.spentPaise - budget.lapsedPaise;

/** A budget counts as closed from the day after its expiry, even before a worker has closed it. */
export const isOpenOn = ({ isClosed, effectiveExpiresOn }: Budget, today: Day): boolean =>
  !isClosed && (effectiveExpiresOn === null || today <= effectiveExpiresOn);

export const checkIsOpen = (budget: Budget, today: Day): Refusal | null =>
  isOpenOn(budget, today)
    ? null
    : conflict('BUDGET_CLOSED', `Budget ${budget.budgetCode} is closed or has expired.`);

function whyUnfit(budget: Budget, dealer: Pick<User, 'userId' | 'region'>, today: Day): string | null {
  const { region, from, to } = budget;
  if (budget.dealer && budget.dealer.userId !== dealer.userId) return 'belongs to another dealer';
  if (region !== null && region !== dealer.region) return `is for dealers in ${region} only`;
  if (from !== null && today < from) return `starts on ${formatDay(from)}`;
  if (to !== null && today > to) return `ended on ${formatDay(to)}`;
  return isOpenOn(budget, today) ? null : 'is closed or has expired';
}

/** `lineage` holds the budget and all those above it, because their regions and periods restrict it too. */
export function whyCannotCharge(
  lineage: Budget[],
  dealer: Pick<User, 'userId' | 'region'>,
  today: Day,
  path = 'budgetCode',
): Refusal | null {
  for (const budget of lineage) {
    const why = whyUnfit(budget, dealer, today);
    if (why) return invalid(path, `${budget.budgetCode} ${why}`, 'UNFIT_BUDGET');
  }
  return null;
}
