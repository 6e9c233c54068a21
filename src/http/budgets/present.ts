import { MOVEMENT_KINDS } from '../../../models/vocabulary.ts';
import { availablePaise, type Budget } from '../../domain/budgets/budget.ts';
import type { Movement } from '../../domain/budgets/ledger.ts';
import { toRupees } from '../../domain/money.ts';
import { nullable, object, oneOf, type ObjectOf } from '../../platform/shapes/shape.ts';
import { amount, count, instant, string, view } from '../views.ts';

const balances = { amount, reserved: amount, spent: amount, available: amount };

const presentBalances = (entry: Budget | Movement, available: number): ObjectOf<typeof balances> => ({
  amount: toRupees(entry.amountPaise),
  reserved: toRupees(entry.reservedPaise),
  spent: toRupees(entry.spentPaise),
  available: toRupees(available),
});

export const budgetView = view(
  'Budget',
  object({
    budgetCode: string,
    name: string,
    region: nullable(string),
    from: nullable(string),
    to: nullable(string),
    ...balances,
    createdAt: instant,
  }),
  (budget: Budget) => {
    const { budgetCode, name, region, from, to, createdAt } = budget;
    return {
      budgetCode,
      name,
      region,
      from,
      to,
      ...presentBalances(budget, availablePaise(budget)),
      createdAt,
    };
  },
);

export const movementView = view(
  'Movement',
  object({
    sequence: count,
    kind: oneOf(MOVEMENT_KINDS),
    ...balances,
    requestId: string,
    requestNumber: string,
    timestamp: instant,
  }),
  (movement: Movement) => {
    const { sequence, kind, requestId = '', requestNumber = '', at } = movement;
    return {
      sequence,
      kind,
      ...presentBalances(movement, movement.availablePaise),
      requestId,
      requestNumber,
      timestamp: at,
    };
  },
);
