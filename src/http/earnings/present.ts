import { availablePaise } from '../../domain/budgets/budget.ts';
import { notGrantedPaise, overGrantedPaise, purchasedPaise } from '../../domain/earnings/earnings.ts';
import { nextTierAt, percentAt } from '../../domain/earnings/tiers.ts';
import { toRupees } from '../../domain/money.ts';
import { isStaff } from '../../domain/people/user.ts';
import { date, money } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';
import { described, nullable, object, type ObjectOf } from '../../platform/shapes/shape.ts';
import type { DealerEffect, Effects } from '../../services/earnings/effects.ts';
import type { EarningsRow, EarningsTotals, PurchaseRow } from '../../services/earnings/find.ts';
import { budgetFields, presentBudget } from '../budgets/present.ts';
import { presentTier } from '../programmes/present.ts';
import { amount, count, instant, number, person, string, view } from '../routing/views.ts';

const sumFields = {
  bought: amount,
  returned: amount,
  purchased: described(amount, 'What was bought and not returned'),
  earned: amount,
  granted: described(amount, 'What the programme has put into allocations, less what it has taken back'),
};

const presentSums = (sums: Omit<Effects, 'dealers' | 'changes'>): ObjectOf<typeof sumFields> => ({
  bought: toRupees(sums.boughtPaise),
  returned: toRupees(sums.returnedPaise),
  purchased: toRupees(sums.boughtPaise - sums.returnedPaise),
  earned: toRupees(sums.earnedPaise),
  granted: toRupees(sums.grantedPaise),
});

const waitingFields = {
  notGranted: described(amount, 'Earned, and not in the allocation yet'),
  overGranted: described(
    amount,
    'No longer earned, and not available to take back. Later purchases make it good',
  ),
};

export const earningsView = view(
  'Earnings',
  object({
    programmeCode: string,
    programmeName: string,
    dealerCode: string,
    dealerName: string,
    ...sumFields,
    ...waitingFields,
    whyNotGranted: nullable(string),
    percent: described(number, 'What the next rupee of purchases earns'),
    nextTier: nullable(
      object({
        over: amount,
        percent: number,
        remaining: described(amount, 'The purchases that it takes to get there'),
      }),
    ),
    allocation: described(nullable(object(budgetFields)), 'It may also hold money that was not earned here'),
  }),
  ({ earnings, programme, dealer, allocation, whyNotGranted }: EarningsRow) => {
    const purchased = purchasedPaise(earnings);
    const next = nextTierAt(programme.tiers, purchased);
    return {
      programmeCode: programme.programmeCode,
      programmeName: programme.name,
      dealerCode: dealer.dealerCode ?? '',
      dealerName: dealer.displayName,
      ...presentSums(earnings),
      notGranted: toRupees(notGrantedPaise(earnings)),
      overGranted: toRupees(overGrantedPaise(earnings)),
      whyNotGranted,
      percent: percentAt(programme.tiers, purchased),
      nextTier: next ? { ...presentTier(next), remaining: toRupees(next.overPaise - purchased) } : null,
      allocation: allocation ? presentBudget(allocation) : null,
    };
  },
);

export const earningsTotalsView = view(
  'EarningsTotals',
  object({ ...sumFields, ...waitingFields }),
  (totals: EarningsTotals) => ({
    ...presentSums(totals),
    notGranted: toRupees(totals.notGrantedPaise),
    overGranted: toRupees(totals.overGrantedPaise),
  }),
);

export const earningsColumns: Table<EarningsRow>['columns'] = {
  programmeCode: ({ programme }) => programme.programmeCode,
  dealerCode: ({ dealer }) => dealer.dealerCode,
  dealerName: ({ dealer }) => dealer.displayName,
  region: ({ dealer }) => dealer.region,
  bought: ({ earnings }) => money(earnings.boughtPaise),
  returned: ({ earnings }) => money(earnings.returnedPaise),
  purchased: ({ earnings }) => money(purchasedPaise(earnings)),
  earned: ({ earnings }) => money(earnings.earnedPaise),
  granted: ({ earnings }) => money(earnings.grantedPaise),
  notGranted: ({ earnings }) => money(notGrantedPaise(earnings)),
  whyNotGranted: ({ whyNotGranted }) => whyNotGranted,
  overGranted: ({ earnings }) => money(overGrantedPaise(earnings)),
  percent: ({ programme, earnings }) => percentAt(programme.tiers, purchasedPaise(earnings)),
  nextPercent: ({ programme, earnings }) => nextTierAt(programme.tiers, purchasedPaise(earnings))?.percent,
  toNextTier: ({ programme, earnings }) => {
    const next = nextTierAt(programme.tiers, purchasedPaise(earnings));
    return money(next && next.overPaise - purchasedPaise(earnings));
  },
  budgetCode: ({ allocation }) => allocation?.budgetCode,
  allocation: ({ allocation }) => money(allocation?.amountPaise),
  reserved: ({ allocation }) => money(allocation?.reservedPaise),
  spent: ({ allocation }) => money(allocation?.spentPaise),
  available: ({ allocation }) => money(allocation && availablePaise(allocation)),
  expiresOn: ({ allocation }) => date(allocation?.effectiveExpiresOn),
};

const staffOnly = described(nullable(person), 'Null for a dealer');

export const purchaseView = view(
  'Purchase',
  object({
    dealerCode: string,
    dealerName: string,
    reference: string,
    date: string,
    amount: described(amount, 'Negative for a purchase return'),
    recordedAt: instant,
    recordedBy: staffOnly,
    voided: nullable(
      object({ at: instant, by: staffOnly, reason: described(nullable(string), 'Null for a dealer') }),
    ),
  }),
  ({ dealer, reference, date, amountPaise, recordedAt, recordedBy, voided }: PurchaseRow, { actor }) => ({
    dealerCode: dealer?.dealerCode ?? '',
    dealerName: dealer?.displayName ?? '',
    reference,
    date,
    amount: toRupees(amountPaise),
    recordedAt,
    recordedBy: isStaff(actor) ? recordedBy : null,
    voided: voided && (isStaff(actor) ? voided : { at: voided.at, by: null, reason: null }),
  }),
);

/** Such a file can be read as a sales register, as when its purchases are to be voided. */
export const purchaseColumns: Table<PurchaseRow>['columns'] = {
  dealerCode: ({ dealer }) => dealer?.dealerCode,
  dealerName: ({ dealer }) => dealer?.displayName,
  reference: ({ reference }) => reference,
  date: (purchase) => date(purchase.date),
  amount: ({ amountPaise }) => money(amountPaise),
};

export const effectsView = view(
  'PurchaseEffects',
  described(
    object({ dealers: count, ...sumFields }),
    'What the call adds to each sum. It is negative where it lowers one',
  ),
  (effects: Effects) => ({ dealers: effects.dealers, ...presentSums(effects) }),
);

export const dealerEffectView = view(
  'EarningsChange',
  object({
    dealerCode: string,
    dealerName: string,
    purchased: described(amount, 'All that it has then bought and not returned'),
    earnedBefore: amount,
    earned: amount,
    allocationChange: amount,
  }),
  (effect: DealerEffect) => ({
    dealerCode: effect.dealerCode,
    dealerName: effect.dealerName,
    purchased: toRupees(effect.purchasedPaise),
    earnedBefore: toRupees(effect.earnedBeforePaise),
    earned: toRupees(effect.earnedPaise),
    allocationChange: toRupees(effect.grantPaise),
  }),
);
