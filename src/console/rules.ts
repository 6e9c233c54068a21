import type { Programme } from './api/types.ts';
import { rupees } from './format.ts';

// A programme's rules, in a dealer's words.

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
  [
    categories && `It pays for ${categories.join(', ')}.`,
    claimWithinDays !== null && `Report what you spent within ${claimWithinDays} days.`,
  ]
    .filter(Boolean)
    .join(' ');
