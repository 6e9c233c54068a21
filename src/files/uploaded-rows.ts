import { invalid, invalidFields, refuse } from '../domain/refusal.ts';
import { checkRows, type Column } from './check-rows.ts';
import { readTableInThread } from './read-in-thread.ts';

/** Reads the rows of an uploaded table. Any problem refuses the whole file, and each is named by its row. */
export async function readUploadedRows<Row>(
  bytes: Buffer,
  columns: Record<keyof Row, Column>,
  maxRows: number,
): Promise<(Row & { path: string })[]> {
  const raw = await readTableInThread(bytes, columns);
  if (raw.length === 0) refuse(invalid('file', 'has no rows below its header'));
  if (raw.length > maxRows) refuse(invalid('file', `has more than ${maxRows} rows. Split it`));
  const { rows, problems } = checkRows<Row>(raw, columns);
  if (problems.length > 0)
    refuse(
      invalidFields(problems.map(({ row, column, message }) => ({ path: `row ${row}.${column}`, message }))),
    );
  return rows.map(({ row, values }) => ({ ...values, path: `row ${row}` }));
}
