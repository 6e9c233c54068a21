import { MOVEMENT_KINDS } from '../../../models/vocabulary.ts';
import type { PlannedAllocation } from '../../domain/budgets/allocations.ts';
import { availablePaise, type Balances, type Budget } from '../../domain/budgets/budget.ts';
import type { Carry } from '../../domain/budgets/carry-forward.ts';
import type { Movement } from '../../domain/budgets/ledger.ts';
import { toRupees } from '../../domain/money.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, nullable, object, oneOf, type ObjectOf } from '../../platform/shapes/shape.ts';
import type { BudgetView } from '../../services/budgets/budgets.ts';
import { EDITABLE } from '../../services/editions.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import {
  amount,
  count,
  instant,
  number,
  person,
  pickFields,
  string,
  stringOrNull,
  view,
} from '../routing/views.ts';

const used = { reserved: amount, spent: amount, lapsed: amount, available: amount };

const presentUsed = (balances: Balances): ObjectOf<typeof used> => ({
  reserved: toRupees(balances.reservedPaise),
  spent: toRupees(balances.spentPaise),
  lapsed: toRupees(balances.lapsedPaise),
  available: toRupees(availablePaise(balances)),
});

const plainFields = {
  budgetCode: string,
  name: string,
  parentCode: stringOrNull,
  region: stringOrNull,
  from: stringOrNull,
  to: stringOrNull,
  expiresOn: stringOrNull,
  effectiveExpiresOn: described(stringOrNull, 'The earliest `expiresOn` of this budget and those above it'),
  isClosed: boolean,
  createdAt: instant,
};

export const budgetFields = { ...plainFields, dealerCode: stringOrNull, amount, allocated: amount, ...used };

export const presentBudget = (budget: Budget): ObjectOf<typeof budgetFields> => ({
  ...pickFields(plainFields, budget),
  dealerCode: budget.dealer?.code ?? null,
  amount: toRupees(budget.amountPaise),
  allocated: toRupees(budget.allocatedPaise),
  ...presentUsed(budget),
});

export const budgetView = view(
  'Budget',
  object({
    ...budgetFields,
    tree: described(object(used), 'Summed over this budget and all below it'),
    carriedForward: nullable(
      object({
        toCode: string,
        percent: number,
        amount,
        notCarried: described(amount, 'What was left besides, and lapsed or went back to the parent'),
      }),
    ),
    hasParentOutOfReach: described(boolean, 'True if its parent reaches beyond your regions'),
    etag: etagField,
  }),
  (budget: BudgetView) => ({
    ...presentBudget(budget),
    tree: presentUsed(budget.tree),
    carriedForward: budget.carriedForward
      ? {
          toCode: budget.carriedForward.toCode,
          percent: budget.carriedForward.percent,
          amount: toRupees(budget.carriedForward.amountPaise),
          notCarried: toRupees(budget.carriedForward.notCarriedPaise),
        }
      : null,
    hasParentOutOfReach: budget.hasParentOutOfReach ?? false,
    etag: etagOf(EDITABLE.budget.editionOf(budget)),
  }),
  EDITABLE.budget.editionOf,
);

export const movementView = view(
  'Movement',
  object({
    sequence: count,
    kind: oneOf(MOVEMENT_KINDS),
    amount,
    allocated: amount,
    ...used,
    requestId: stringOrNull,
    requestNumber: stringOrNull,
    otherBudgetCode: described(stringOrNull, 'Where the money came from or went to'),
    by: nullable(person),
    reason: stringOrNull,
    timestamp: instant,
  }),
  (movement: Movement) => ({
    sequence: movement.sequence,
    kind: movement.kind,
    amount: toRupees(movement.amountPaise),
    allocated: toRupees(movement.allocatedPaise ?? 0),
    reserved: toRupees(movement.reservedPaise),
    spent: toRupees(movement.spentPaise),
    lapsed: toRupees(movement.lapsedPaise ?? 0),
    available: toRupees(movement.availablePaise),
    requestId: movement.requestId ?? null,
    requestNumber: movement.requestNumber ?? null,
    otherBudgetCode: movement.otherBudgetCode ?? null,
    by: movement.by ?? null,
    reason: movement.reason ?? null,
    timestamp: movement.at,
  }),
);

export const allocationChangeView = view(
  'AllocationChange',
  object({
    dealerCode: string,
    dealerName: string,
    before: described(nullable(amount), 'Null if it is new'),
    amount,
  }),
  ({ dealerCode, dealer, current, amount }: PlannedAllocation) => ({
    dealerCode,
    dealerName: dealer.displayName,
    before: current ? toRupees(current.amountPaise) : null,
    amount: toRupees(amount),
  }),
);

export const carryView = view(
  'CarriedAllocation',
  object({
    dealerCode: string,
    dealerName: string,
    fromCode: string,
    toCode: string,
    available: described(amount, 'What the old allocation had left'),
    amount: described(amount, 'The part of that which is carried forward'),
  }),
  ({ dealer, source, targetCode, amountPaise }: Carry) => ({
    dealerCode: dealer.dealerCode ?? '',
    dealerName: dealer.displayName,
    fromCode: source.budgetCode,
    toCode: targetCode,
    available: toRupees(availablePaise(source)),
    amount: toRupees(amountPaise),
  }),
);
