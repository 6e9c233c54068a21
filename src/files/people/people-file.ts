// What the files of dealers and of staff have in common.
import { LIMITS } from '../../domain/limits.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { email, text } from '../../platform/shapes/fields.ts';
import type { Source } from '../input/source.ts';
import { asText, type Columns, type ReadCell } from '../tables/columns.ts';
import { checkRows, type CheckedRows } from '../tables/rows.ts';
import { openTable, type TableOptions } from '../tables/table.ts';

export const asName = asText(text(LIMITS.nameLength));

/** Mail programs copy an address as `Asha <asha@maker.example>`. */
export function asEmail(): ReadCell<string> {
  const read = asText(email);
  return (cell, context) =>
    read({ ...cell, text: /^[^<>@]*<([^<>]+)>$/.exec(cell.text)?.[1] ?? cell.text }, context);
}

export const EMAIL_HEADERS = 'email id, email address, mail id, mail';
export async function readPeople<Row>(
  source: Source,
  columns: Columns<Row>,
  qualifiers: string[],
  options?: TableOptions,
): Promise<CheckedRows<Row>> {
  const table = await openTable(source, { fields: columns, qualifiers }, options);
  if (!table.headers.status && table.columns.ignored.some((text) => /status|active/i.test(text)))
    table.warnings.add('Everyone new is active, whatever their status says. Leave out those who have left.');
  const file = await checkRows(table, columns, LIMITS.peopleFileRows);
  if (file.rowCount === 0) throw new SetupError('The file has no rows below its header.');
  return file;
}
