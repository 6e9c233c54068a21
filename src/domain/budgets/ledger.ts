import type { MovementKind } from '../../../models/vocabulary.ts';
import { formatPaise, toRupees, type Paise } from '../money.ts';
import type { Person } from '../people/user.ts';
import { conflict, refuse, type Refusal } from '../refusal.ts';
import { availablePaise, type Budget, type BudgetUsage } from './budget.ts';

/** Why money moved: because of a request, or because a person moved it for a reason. */
export interface Cause {
  requestId?: string;
  requestNumber?: string;
  by?: Person;
  reason?: string;
  at: Date;
}

/** One entry of a budget's ledger, with the balances after it. */
export interface Movement extends BudgetUsage, Cause {
  budgetCode: string;
  sequence: number;
  kind: MovementKind;
  amountPaise: Paise;
  availablePaise: Paise;
}

/** A budget, and the new movements that brought it to this state. */
export interface Posting {
  budget: Budget;
  movements: Movement[];
}

/** The balances that each kind of movement raises or lowers. What is available follows from them. */
const EFFECTS: Record<MovementKind, Partial<Record<keyof BudgetUsage, 1 | -1>>> = {
  RESERVE: { reservedPaise: 1 },
  SPEND: { reservedPaise: -1, spentPaise: 1 },
  RELEASE: { reservedPaise: -1 },
  REFUND: { spentPaise: -1 },
};

/** Adds a movement, or refuses to overspend. An amount of zero or less adds nothing. */
export function post(posting: Posting, kind: MovementKind, amountPaise: Paise, cause: Cause): Posting {
  if (amountPaise <= 0) return posting;
  const before = posting.budget;
  const budget = { ...before, movements: before.movements + 1 };
  for (const [balance, sign] of Object.entries(EFFECTS[kind]))
    budget[balance as keyof BudgetUsage] += sign * amountPaise;
  if (availablePaise(budget) < 0) refuse(budgetExceeded(before, amountPaise));
  const movement = {
    ...cause,
    budgetCode: budget.budgetCode,
    sequence: budget.movements,
    kind,
    amountPaise,
    reservedPaise: budget.reservedPaise,
    spentPaise: budget.spentPaise,
    availablePaise: availablePaise(budget),
  };
  return { budget, movements: [...posting.movements, movement] };
}

function budgetExceeded(budget: Budget, needed: Paise): Refusal {
  const available = availablePaise(budget);
  const message = `Budget ${budget.budgetCode} has ${formatPaise(available)} left, and this needs ${formatPaise(needed)}.`;
  return {
    ...conflict('BUDGET_EXCEEDED', message),
    facts: { available: toRupees(available), needed: toRupees(needed) },
  };
}
