import type { BudgetTracking, DealerSnapshot } from '../../domain/claims/claim.ts';
import { toRupees } from '../../domain/money.ts';
import { named, nullable, object, type Infer } from '../../platform/shapes/shape.ts';
import { amount, string } from '../routing/views.ts';

// These are the parts of a claim that every list shows.

export const dealer = named(
  'ClaimDealer',
  object({
    code: string,
    name: string,
    region: nullable(string),
    state: nullable(string),
    city: nullable(string),
  }),
);

export const presentDealer = ({ code, name, region, state, city }: DealerSnapshot): Infer<typeof dealer> => ({
  code,
  name,
  region,
  state,
  city,
});

export const figureFields = {
  proposedBudget: amount,
  approvedBudget: amount,
  utilizedBudget: amount,
  payableAmount: amount,
  variance: amount,
};

export const budgetTracking = named('BudgetTracking', object(figureFields));

export const presentFigures = (figures: BudgetTracking): Infer<typeof budgetTracking> => ({
  proposedBudget: toRupees(figures.proposedBudget),
  approvedBudget: toRupees(figures.approvedBudget),
  utilizedBudget: toRupees(figures.utilizedBudget),
  payableAmount: toRupees(figures.payableAmount),
  variance: toRupees(figures.variance),
});
