import type { WantedAllocation } from '../../domain/budgets/allocations.ts';
import { DEALER_CODE_COLUMN } from '../people/people-file.ts';
import { asAmount, column, key, required, type Columns } from '../tables/columns.ts';

export type AllocationRow = Omit<WantedAllocation, 'path'>;

export const allocationColumns = (): Columns<AllocationRow> => ({
  dealerCode: key(DEALER_CODE_COLUMN),
  amount: required(
    column(asAmount, 'allocation amount, allocated amount, budget amount, allocation, allocated, budget'),
  ),
});
