import type { Day } from '../calendar/days.ts';
import type { Paise } from '../money.ts';
import { invalid, type Refusal } from '../refusal.ts';

/** Money that is reserved or spent. A budget has this in total, and each claim has its part of it. */
export interface BudgetUsage {
  reservedPaise: Paise;
  spentPaise: Paise;
}

export interface Budget extends BudgetUsage {
  budgetCode: string;
  name: string;
  amountPaise: Paise;
  region: string | null;
  from: Day | null;
  to: Day | null;
  /** The number of movements in its ledger. */
  movements: number;
  createdAt: Date;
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
