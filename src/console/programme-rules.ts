// A programme's rules, in a dealer's words.
import type { Programme } from './api/types.ts';
import { rupees, sentences } from './format.ts';

type ActivityRule = Omit<Programme['activities'][number], 'activityType'>;

export function describeShare({ sharePercent, fixedAmount, cap, needsReceipts }: ActivityRule): string {
  const paid =
    sharePercent === null
      ? `a fixed ${rupees(fixedAmount ?? 0)}, or the cost if that is less`
      : `${sharePercent}% of the cost${cap === null ? '' : `, up to ${rupees(cap)}`}`;
  return `${paid}${needsReceipts ? ', with a bill for each expense' : ''}.`;
}

export const describeTerms = ({
  categories,
  claimWithinDays,
}: Pick<Programme, 'categories' | 'claimWithinDays'>): string =>
  sentences(
    categories && `It pays for ${categories.join(', ')}.`,
    claimWithinDays !== null && `Report what you spent within ${claimWithinDays} days.`,
  );

export function describeTiers({ tiers }: NonNullable<Programme['accrual']>): string {
  const parts = tiers.map(({ over, percent }, position) => {
    const next = tiers[position + 1];
    const range = [over > 0 && `over ${rupees(over)}`, next && `up to ${rupees(next.over)}`].filter(Boolean);
    return `${percent}% of ${range.length > 0 ? `what is ${range.join(' and ')}` : 'all'}`;
  });
  return `Purchases earn ${parts.join('; ')}.`;
}
