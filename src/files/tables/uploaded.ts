import { LIMITS } from '../../domain/limits.ts';
import { allocationColumns, type AllocationRow } from '../budgets/allocation-file.ts';
import { bytesSource } from '../input/source.ts';
import { resultColumns, type ResultRow } from '../payments/results-file.ts';
import { checkRows, type CheckedRows } from './columns.ts';
import { dateOrderOf } from './date-column.ts';
import { openTable, type TableOptions } from './table.ts';

const KINDS = {
  allocations: {
    columnsFor: allocationColumns,
    qualifiers: ['dealer', 'new', 'revised', 'final', 'total', 'annual', 'marketing'],
    maxRows: LIMITS.allocations,
  },
  results: {
    columnsFor: resultColumns,
    qualifiers: ['bank', 'payment', 'payout', 'transaction', 'transfer', 'neft', 'rtgs', 'final'],
    maxRows: LIMITS.claimsInRun,
  },
};

export interface UploadedTable extends TableOptions {
  kind: keyof typeof KINDS;
  bytes: Uint8Array;
}

export interface UploadRows {
  allocations: AllocationRow;
  results: ResultRow;
}

export async function readUpload({
  kind,
  bytes,
  ...options
}: UploadedTable): Promise<CheckedRows<Record<string, unknown>>> {
  const { columnsFor, qualifiers, maxRows } = KINDS[kind];
  const table = await openTable(
    bytesSource(Buffer.from(bytes)),
    { fields: columnsFor('dmy'), qualifiers },
    options,
  );
  const order =
    options.dates ?? (table.headers.date === undefined ? 'dmy' : await dateOrderOf(table, ['date']));
  return checkRows<Record<string, unknown>>(table, columnsFor(order), maxRows);
}
