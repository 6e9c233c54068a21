import { LIMITS } from '../../domain/limits.ts';
import { assertNoPaidFailure, resultColumns, type ResultCells } from '../banks/results-file.ts';
import { allocationColumns, type AllocationRow } from '../budgets/allocation-file.ts';
import { bytesSource } from '../input/source.ts';
import { dateOrderOf } from './date-column.ts';
import type { Headings } from './headers.ts';
import { checkRows, type CheckedRows } from './rows.ts';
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
  results: ResultCells;
}

export const headingsOf = (kind: UploadedTable['kind']): Headings => ({
  fields: KINDS[kind].columnsFor('dmy'),
  qualifiers: KINDS[kind].qualifiers,
});

export async function readUpload({
  kind,
  bytes,
  ...options
}: UploadedTable): Promise<CheckedRows<Record<string, unknown>>> {
  const { columnsFor, maxRows } = KINDS[kind];
  const table = await openTable(bytesSource(Buffer.from(bytes)), headingsOf(kind), options);
  const order =
    options.dates ?? (table.headers.date === undefined ? 'dmy' : await dateOrderOf(table, ['date']));
  const read = await checkRows<Record<string, unknown>>(table, columnsFor(order), maxRows);
  if (kind === 'results') assertNoPaidFailure(read);
  return read;
}
