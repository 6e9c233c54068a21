import { formatPaise, MAX_PAISE, type Paise } from '../money.ts';
import { conflict, refuse } from '../refusal.ts';
import type { GivenPurchase, PurchaseAction } from './purchase.ts';
import { earnedOn, type Tier } from './tiers.ts';

/**
 * What one dealer has bought and earned in one programme. It is kept apart from the dealer's allocation, which may also
 * hold money that was carried forward, transferred, or earned in another programme.
 */
export interface Earnings {
  programmeCode: string;
  dealerId: string;
  boughtPaise: Paise;
  returnedPaise: Paise;
  /** The tiers applied to what was bought and not returned. */
  earnedPaise: Paise;
  /** What the programme has put into the allocation, less what it has taken back. */
  grantedPaise: Paise;
  /** Is set for as long as what is granted differs from what is earned. */
  waitingSince: Date | null;
}

export const noEarnings = (programmeCode: string, dealerId: string): Earnings => ({
  programmeCode,
  dealerId,
  boughtPaise: 0,
  returnedPaise: 0,
  earnedPaise: 0,
  grantedPaise: 0,
  waitingSince: null,
});

export const isEmpty = ({ boughtPaise, returnedPaise, grantedPaise }: Earnings): boolean =>
  boughtPaise === 0 && returnedPaise === 0 && grantedPaise === 0;

export const purchasedPaise = ({ boughtPaise, returnedPaise }: Earnings): Paise =>
  boughtPaise - returnedPaise;

export const notGrantedPaise = ({ earnedPaise, grantedPaise }: Earnings): Paise =>
  Math.max(0, earnedPaise - grantedPaise);

/** Gives what the dealer had reserved or spent before its earnings fell, and so has yet to make good. */
export const overGrantedPaise = ({ earnedPaise, grantedPaise }: Earnings): Paise =>
  Math.max(0, grantedPaise - earnedPaise);

export const underTiers = (earnings: Earnings, tiers: Tier[]): Earnings => ({
  ...earnings,
  earnedPaise: earnedOn(tiers, purchasedPaise(earnings)),
});

/** Gives the earnings with these purchases of their dealer recorded or voided. It grants nothing. */
export function withPurchases(
  earnings: Earnings,
  entries: Pick<GivenPurchase, 'amount'>[],
  action: PurchaseAction,
  tiers: Tier[],
): Earnings {
  const after = { ...earnings };
  for (const { amount } of entries)
    after[amount < 0 ? 'returnedPaise' : 'boughtPaise'] += (action === 'VOID' ? -1 : 1) * Math.abs(amount);
  if (Math.max(after.boughtPaise, after.returnedPaise) > MAX_PAISE)
    refuse(
      conflict(
        'LIMIT_REACHED',
        `A dealer's purchases in a programme add up to at most ${formatPaise(MAX_PAISE)}.`,
      ),
    );
  return underTiers(after, tiers);
}
