import type { WantedAllocation } from '../domain/budgets/allocations.ts';
import { LIMITS } from '../domain/limits.ts';
import { invalid, invalidFields, refuse } from '../domain/refusal.ts';
import { checkRows, column, type Column } from './check-rows.ts';
import { DEALER_CODE_COLUMN } from './people-file.ts';
import { readTableInThread } from './read-in-thread.ts';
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

/** Reads one dealer and amount a row. Any problem refuses the whole file, and each is named by its row. */
export async function readAllocationFile(bytes: Buffer): Promise<WantedAllocation[]> {
  const raw = await readTableInThread(bytes, COLUMNS);
  if (raw.length === 0) refuse(invalid('file', 'has no rows below its header'));
  if (raw.length > LIMITS.allocations)
    refuse(invalid('file', `has more than ${LIMITS.allocations} rows. Split it`));
  const { rows, problems } = checkRows<Omit<WantedAllocation, 'path'>>(raw, COLUMNS);
  if (problems.length > 0)
    refuse(
      invalidFields(problems.map(({ row, column, message }) => ({ path: `row ${row}.${column}`, message }))),
    );
  return rows.map(({ row, values }) => ({ ...values, path: `row ${row}` }));
}
