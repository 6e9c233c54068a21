import { invalid, invalidFields, refuse } from '../../domain/refusal.ts';
import { readInHelper } from '../../files/helper/ask-helper.ts';
import type { CheckedRows } from '../../files/tables/columns.ts';
import type { ColumnUse } from '../../files/tables/table.ts';
import type { UploadedTable, UploadRows } from '../../files/tables/uploaded.ts';
import { SetupError } from '../../platform/setup-error.ts';

export type { UploadedTable };

/** What a command says about the file that it read. */
export interface FileNotes {
  columns: ColumnUse;
  warnings: string[];
}

/** A file that cannot be read at all is bad input, not a fault of the service. */
function refuseUnreadable(error: unknown): never {
  if (error instanceof SetupError) refuse(invalid('file', error.message));
  throw error;
}

/** Reads the rows of a small upload. Any problem refuses the whole file, and each is named by its row. */
export async function uploadedRows<Kind extends keyof UploadRows>(
  upload: UploadedTable & { kind: Kind },
): Promise<FileNotes & { rows: (UploadRows[Kind] & { path: string })[] }> {
  const { rows, problems, columns, warnings } = (await readInHelper('readUpload', upload).catch(
    refuseUnreadable,
  )) as CheckedRows<UploadRows[Kind]>;
  if (problems.length > 0)
    refuse(
      invalidFields(problems.map(({ row, column, message }) => ({ path: `row ${row}.${column}`, message }))),
    );
  if (rows.length === 0) refuse(invalid('file', 'has no rows below its header'));
  return { rows: rows.map(({ row, values }) => ({ ...values, path: `row ${row}` })), columns, warnings };
}
