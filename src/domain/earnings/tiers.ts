import type { Paise } from '../money.ts';
import type { FieldError } from '../refusal.ts';

/** Its percent applies to the part of a dealer's purchases that is over `overPaise`, and not over the next tier's. */
export interface Tier {
  overPaise: Paise;
  /** 2 means 2%. */
  percent: number;
}

export const tierErrors = (tiers: Tier[]): FieldError[] =>
  tiers.flatMap(({ overPaise }, position) =>
    overPaise <= (tiers[position - 1]?.overPaise ?? -1)
      ? { path: `accrual.tiers.${position}.over`, message: 'must be more than that of the tier before' }
      : [],
  );

/** Gives what these purchases earn. The tiers' parts are added up exactly, and the sum is rounded once, half up. */
export function earnedOn(tiers: Tier[], purchasedPaise: Paise): Paise {
  let tenThousandths = 0n;
  for (const [position, { overPaise, percent }] of tiers.entries()) {
    const part = Math.min(purchasedPaise, tiers[position + 1]?.overPaise ?? Infinity) - overPaise;
    if (part > 0) tenThousandths += BigInt(part) * BigInt(Math.round(percent * 100));
  }
  return Number((tenThousandths + 5_000n) / 10_000n);
}

/** Gives the percent that the next rupee of purchases earns. */
export const percentAt = (tiers: Tier[], purchasedPaise: Paise): number =>
  tiers.findLast(({ overPaise }) => overPaise <= purchasedPaise)?.percent ?? 0;

export const nextTierAt = (tiers: Tier[], purchasedPaise: Paise): Tier | undefined =>
  tiers.find(({ overPaise }) => overPaise > purchasedPaise);
