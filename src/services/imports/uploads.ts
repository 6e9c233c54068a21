import { LIMITS } from '../../domain/limits.ts';
import { WHOLE_FILE, type RowProblem } from '../../domain/people/roster.ts';
import { invalid, RefusalError, refuse, type FieldError, type Refusal } from '../../domain/refusal.ts';
import { readInHelper } from '../../files/helper/ask-helper.ts';
import type { CheckedRows } from '../../files/tables/rows.ts';
import { unreadableOf, type ColumnUse, type Unreadable } from '../../files/tables/table-error.ts';
import type { UploadedTable, UploadRows } from '../../files/tables/uploaded.ts';
import { SetupError } from '../../platform/setup-error.ts';

/** A small table that a command is given, and how to read it. */
export type Upload = Omit<UploadedTable, 'kind'> & { dryRun?: boolean };

/** An upload that waits in a temporary file. */
export interface SavedFile {
  path: string;
  fileName: string;
}

/** What a command says about the file that it read. */
export interface FileNotes {
  columns: ColumnUse;
  warnings: string[];
}

interface Preview<Change> {
  changed: number;
  unchanged: number;
  /** Holds at most `LIMITS.previewedChanges`. */
  changes: Change[];
}

/** What a command that has a dry run says about its changes. */
export interface PlanNotes<Change> extends Preview<Change> {
  dryRun: boolean;
  /** Stands for all changes, with what they change from. */
  planEdition: number;
}

export type UploadNotes<Change> = FileNotes & PlanNotes<Change>;

export const previewOf = <Change>(changes: Change[], rows: number): Preview<Change> => ({
  changed: changes.length,
  unchanged: rows - changes.length,
  changes: changes.slice(0, LIMITS.previewedChanges),
});

/** A file that cannot be read at all is bad input, not a fault of the service. Its headers help its user to mend that. */
export const refusalOfUnreadable = ({ problem, columns }: Unreadable): Refusal => ({
  ...invalid('file', problem),
  ...(columns && { facts: { columns } }),
});

export const errorsOf = (problems: RowProblem[]): FieldError[] =>
  problems.map(({ row, column, message }) => ({
    path: row === WHOLE_FILE ? 'file' : `row ${row}.${column}`,
    message,
  }));

export function refuseUnreadable(error: unknown): never {
  if (error instanceof SetupError) refuse(refusalOfUnreadable(unreadableOf(error)));
  throw error;
}

export type NamedRows<Row> = FileNotes & { rows: (Row & { path: string })[]; errors: FieldError[] };

export function namedRows<Row>({ rows, problems, columns, warnings }: CheckedRows<Row>): NamedRows<Row> {
  if (rows.length + problems.length === 0) refuse(invalid('file', 'has no rows below its header'));
  const named = rows.map(({ row, values }) => ({ ...values, path: `row ${row}` }));
  return { rows: named, errors: errorsOf(problems), columns, warnings };
}

/**
 * Reads the rows of a small upload. The caller must refuse the file if there are `errors`, and name them together with
 * what it finds wrong in the other rows.
 */
export const uploadedRows = async <Kind extends keyof UploadRows>(
  upload: UploadedTable & { kind: Kind },
): Promise<NamedRows<UploadRows[Kind]>> =>
  namedRows(
    (await readInHelper('readUpload', upload).catch(refuseUnreadable)) as CheckedRows<UploadRows[Kind]>,
  );

/** Makes a handler that adds to a refusal how the file was read, because a wrong column makes every row look bad. */
export const refuseWithColumns =
  (columns: ColumnUse) =>
  (error: unknown): never => {
    if (error instanceof RefusalError)
      refuse({ ...error.refusal, facts: { ...error.refusal.facts, columns } });
    throw error;
  };
