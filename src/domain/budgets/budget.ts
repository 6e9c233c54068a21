import type { MovementKind } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import { formatPaise, toRupees, type Paise } from '../money.ts';
import { conflict, invalid, refuse, type Refusal } from '../refusal.ts';
import type { Claim } from '../claims/claim.ts';

export interface BudgetUsage {
  reservedPaise: Paise;
  spentPaise: Paise;
}

export const isSameUsage = (one: BudgetUsage, other: BudgetUsage): boolean =>
  one.reservedPaise === other.reservedPaise && one.spentPaise === other.spentPaise;

export interface Budget extends BudgetUsage {
  budgetCode: string;
  name: string;
  amountPaise: Paise;
  region: string | null;
  from: Day | null;
  to: Day | null;
  /** How many movements the ledger holds. */
  movements: number;
  createdAt: Date;
}

/** One entry of a budget's ledger, with the balances after it. */
export interface Movement extends BudgetUsage {
  budgetCode: string;
  sequence: number;
  kind: MovementKind;
  amountPaise: Paise;
  availablePaise: Paise;
  requestId: string;
  requestNumber: string;
  at: Date;
}

export const availablePaise = (budget: Budget): Paise =>
  budget.amountPaise - budget.reservedPaise - budget.spentPaise;

export function whyCannotCharge(
  { budgetCode, region, from, to }: Budget,
  dealerRegion: string | null,
  today: Day,
): Refusal | null {
  const unfit = (why: string): Refusal => invalid('budgetCode', `${budgetCode} ${why}`, 'UNFIT_BUDGET');
  if (region !== null && region !== dealerRegion) return unfit(`is for dealers in ${region} only`);
  if (from !== null && today < from) return unfit(`starts on ${from}`);
  return to !== null && today > to ? unfit(`ended on ${to}`) : null;
}

/** What a claim takes from its budget: a reservation or spend, never both. */
export const budgetUsageOf = ({ budgetTracking }: Claim, isApproved: boolean): BudgetUsage =>
  isApproved
    ? { reservedPaise: 0, spentPaise: budgetTracking.payableAmount }
    : { reservedPaise: budgetTracking.approvedBudget, spentPaise: 0 };

/** Moves one claim's hold on a budget from `before` to `after`, or refuses to overspend. */
export function postUsageChange(
  start: Budget,
  before: BudgetUsage,
  after: BudgetUsage,
  cause: Pick<Movement, 'requestId' | 'requestNumber' | 'at'>,
): { budget: Budget; movements: Movement[] } {
  const spend = after.spentPaise - before.spentPaise;
  const growth = after.reservedPaise - before.reservedPaise + spend;
  const left = availablePaise(start);
  if (growth > left) {
    const message = `Budget ${start.budgetCode} has ${formatPaise(left)} left, and this needs ${formatPaise(growth)}.`;
    refuse({
      ...conflict('BUDGET_EXCEEDED', message),
      facts: { available: toRupees(left), needed: toRupees(growth) },
    });
  }

  let budget = start;
  const movements: Movement[] = [];
  const post = (kind: MovementKind, amountPaise: Paise): void => {
    if (amountPaise <= 0) return;
    const reservedPaise = budget.reservedPaise + (kind === 'RESERVE' ? amountPaise : -amountPaise);
    const spentPaise = budget.spentPaise + (kind === 'SPEND' ? amountPaise : 0);
    budget = { ...budget, reservedPaise, spentPaise, movements: budget.movements + 1 };
    movements.push({
      ...cause,
      budgetCode: budget.budgetCode,
      sequence: budget.movements,
      kind,
      amountPaise,
      reservedPaise,
      spentPaise,
      availablePaise: availablePaise(budget),
    });
  };
  // Spend always comes out of a reservation, so an overrun is reserved first.
  post('RESERVE', growth);
  post('SPEND', spend);
  post('RELEASE', -growth);
  return { budget, movements };
}
