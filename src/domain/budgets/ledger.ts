import type { MovementKind } from '../../../models/vocabulary.ts';
import { formatPaise, MAX_PAISE, toRupees, type Paise } from '../money.ts';
import type { Person } from '../people/user.ts';
import { conflict, refuse, type Refusal } from '../refusal.ts';
import { availablePaise, type Balances, type Budget, type BudgetUsage } from './budget.ts';

/** Why money moved: either a request caused it, or someone gave a `reason`. `by` is absent if a budget expired. */
export interface Cause {
  requestId?: string;
  requestNumber?: string;
  /** Is set if the money followed a dealer's earnings in this programme. */
  programmeCode?: string;
  by?: Person;
  reason?: string;
  at: Date;
}

/**
 * One entry of a budget's ledger, with the balances after it. Entries written before data format 3 lack
 * `allocatedPaise` and `lapsedPaise`.
 */
export interface Movement
  extends BudgetUsage, Partial<Pick<Balances, 'allocatedPaise' | 'lapsedPaise'>>, Cause {
  budgetCode: string;
  sequence: number;
  kind: MovementKind;
  amountPaise: Paise;
  availablePaise: Paise;
  /** The budget that the money came from or went to. */
  otherBudgetCode?: string;
}

/** The balances that each kind of movement raises or lowers. What is available follows from them. */
const EFFECTS: Record<MovementKind, Partial<Record<keyof Balances, 1 | -1>>> = {
  RESERVE: { reservedPaise: 1 },
  SPEND: { reservedPaise: -1, spentPaise: 1 },
  RELEASE: { reservedPaise: -1 },
  REFUND: { spentPaise: -1 },
  INCREASE: { amountPaise: 1 },
  DECREASE: { amountPaise: -1 },
  TRANSFER_IN: { amountPaise: 1 },
  TRANSFER_OUT: { amountPaise: -1 },
  ALLOCATE: { allocatedPaise: 1 },
  DEALLOCATE: { allocatedPaise: -1 },
  LAPSE: { lapsedPaise: 1 },
  EDIT: {},
  CLOSE: {},
};

export function budgetExceeded(budget: Budget, needed: Paise, available = availablePaise(budget)): Refusal {
  const [has, needs] = [
    `Budget ${budget.budgetCode} has ${formatPaise(available)}`,
    `this needs ${formatPaise(needed)}`,
  ];
  // What is "left" of a budget takes in those below it, wherever it is shown.
  const message =
    budget.allocatedPaise > 0
      ? `${has} free, and ${needs}. What it has passed down to other budgets does not count.`
      : `${has} left, and ${needs}.`;
  return {
    ...conflict('BUDGET_EXCEEDED', message),
    facts: { available: toRupees(available), needed: toRupees(needed) },
  };
}

/**
 * Collects the movements of one command and the budgets that they change, for the caller to save together. It
 * works on copies, so the budgets that are passed in are never modified.
 */
export class Posting {
  readonly movements: Movement[] = [];
  readonly cause: Cause;
  private readonly known: Map<string, Budget>;
  private readonly changed = new Map<string, Budget>();

  constructor(budgets: Budget[], cause: Cause) {
    this.known = new Map(budgets.map((budget) => [budget.budgetCode, budget]));
    this.cause = cause;
  }

  /** Gives the budgets to save. A new one has version 1. */
  get budgets(): Budget[] {
    return [...this.changed.values()];
  }

  get(budgetCode: string): Budget {
    const budget = this.changed.get(budgetCode) ?? this.known.get(budgetCode);
    if (!budget) throw new Error(`Budget ${budgetCode} was not loaded`);
    return budget;
  }

  add(budget: Omit<Budget, 'version'>): void {
    this.changed.set(budget.budgetCode, { ...budget, version: 1 });
  }

  update(budgetCode: string, fields: Partial<Budget> = {}): void {
    const version = (this.known.get(budgetCode)?.version ?? 0) + 1;
    this.changed.set(budgetCode, { ...this.get(budgetCode), ...fields, version });
  }

  /** Moves money, or refuses to overspend. An amount of zero or less moves nothing. */
  move(budgetCode: string, kind: MovementKind, amountPaise: Paise, otherBudgetCode?: string): void {
    if (amountPaise <= 0) return;
    const before = this.get(budgetCode);
    const after = { ...before };
    for (const [balance, sign] of Object.entries(EFFECTS[kind]))
      after[balance as keyof Balances] += sign * amountPaise;
    if (availablePaise(after) < 0) refuse(budgetExceeded(before, amountPaise));
    if (after.amountPaise > MAX_PAISE)
      refuse(conflict('LIMIT_REACHED', `A budget holds at most ${formatPaise(MAX_PAISE)}.`));
    this.update(budgetCode, after);
    this.record(budgetCode, kind, amountPaise, otherBudgetCode === undefined ? {} : { otherBudgetCode });
  }

  /** Adds an entry to the ledger without changing a balance. Call it directly only for an edit or a closing. */
  record(budgetCode: string, kind: MovementKind, amountPaise = 0, fields: Partial<Movement> = {}): void {
    const budget = this.get(budgetCode);
    const { reservedPaise, spentPaise, allocatedPaise, lapsedPaise } = budget;
    const sequence = budget.movements + 1;
    this.update(budgetCode, { movements: sequence });
    this.movements.push({
      budgetCode,
      sequence,
      kind,
      amountPaise,
      reservedPaise,
      spentPaise,
      allocatedPaise,
      lapsedPaise,
      availablePaise: availablePaise(budget),
      ...this.cause,
      ...fields,
    });
  }
}
