import type { Budget } from '../budgets/budget.ts';
import { invalid, type Refusal } from '../refusal.ts';
import type { Programme } from './programme.ts';

export type AllocationRule = Pick<Programme, 'programmeCode' | 'budgetCode' | 'allocationRequired'>;

type Charged = Pick<Budget, 'budgetCode' | 'dealer'>;

/** A programme's budget may itself be one dealer's allocation, which is then as good as one below it. */
export const breaksAllocationRule = (programme: AllocationRule, budget: Charged | undefined): boolean =>
  programme.allocationRequired && budget?.budgetCode === programme.budgetCode && budget.dealer === null;

/** For a claim that is opened under the programme, and would be charged to `budget`. */
export const whyNeedsAllocation = (programme: AllocationRule, budget: Charged | undefined): Refusal | null =>
  breaksAllocationRule(programme, budget)
    ? invalid(
        'programmeCode',
        `${programme.programmeCode} is only for dealers that have an allocation in it. A fund manager can give one`,
        'ALLOCATION_REQUIRED',
      )
    : null;

/** For a claim that names its budget without a programme, by hand or in a file. Any of these programmes may forbid that. */
export function whyCannotNameBudget(
  programmes: AllocationRule[],
  budget: Charged | undefined,
  dealerCode: string,
): Refusal | null {
  const strict = programmes.find((programme) => breaksAllocationRule(programme, budget));
  if (!strict) return null;
  return invalid(
    'budgetCode',
    `${strict.budgetCode} is the budget of the programme ${strict.programmeCode}, which lets ${dealerCode} draw only on an allocation of its own`,
    'ALLOCATION_REQUIRED',
  );
}
