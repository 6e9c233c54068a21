import type { WantedAllocation } from '../domain/budgets/allocations.ts';
import { LIMITS } from '../domain/limits.ts';
import { column, type Column } from './check-rows.ts';
import { DEALER_CODE_COLUMN } from './people-file.ts';
import { readUploadedRows } from './uploaded-rows.ts';
import { writtenAmount } from './written-amount.ts';

const COLUMNS = {
  dealerCode: DEALER_CODE_COLUMN,
  amount: {
    ...column(
      writtenAmount,
      'amount allocation allocatedamount allocationamount amountinr amountrs budget budgetamount',
    ),
    isRequired: true,
  },
} satisfies Record<string, Column>;

export const readAllocationFile = (bytes: Buffer): Promise<WantedAllocation[]> =>
  readUploadedRows<Omit<WantedAllocation, 'path'>>(bytes, COLUMNS, LIMITS.allocations);
