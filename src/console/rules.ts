import type { Programme } from './api/types.ts';
import { rupees } from './format.ts';

// A programme's rules, in a dealer's words.

export const describeShare = ({
  sharePercent,
  cap,
  needsReceipts,
}: Omit<Programme['activities'][number], 'activityType'>): string =>
  `${sharePercent}% of the cost${cap === null ? '' : `, up to ${rupees(cap)}`}${needsReceipts ? ', with a bill for each expense' : ''}.`;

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
