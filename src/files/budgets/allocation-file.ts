import type { WantedAllocation } from '../../domain/budgets/allocations.ts';
import { DEALER_REFERENCE_COLUMN } from '../people/dealer-file.ts';
import { amountColumn, key, required, type Columns } from '../tables/columns.ts';

export type AllocationRow = Omit<WantedAllocation, 'path'>;

export const allocationColumns = (): Columns<AllocationRow> => ({
  dealerCode: key(DEALER_REFERENCE_COLUMN),
  amount: required(
    amountColumn(
      'allocation amount, allocated amount, budget amount, sanctioned amount, approved amount, passed amount, sanctioned budget, approved budget, allocation, allocated, budget, sanctioned | fund, funds, value, limit, payout, payout amount',
    ),
  ),
});
