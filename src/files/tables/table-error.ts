import { SetupError } from '../../platform/setup-error.ts';

/** Says which field each header was read as, and which headers were left alone. */
export interface ColumnUse {
  used: Record<string, string>;
  ignored: string[];
  /** The fields that a column of this kind of file can be read as. */
  fields: string[];
  /** Set on a refusal that only asks whether the columns were understood, so that confirming them overcomes it. */
  mayConfirm?: boolean;
}

/** Stands where no table was read. */
export const NO_COLUMNS: ColumnUse = { used: {}, ignored: [], fields: [] };

/** A table that cannot be read until its user has said which column is which. */
export class ColumnsInDoubt extends SetupError {
  readonly columns: ColumnUse;

  constructor(message: string, columns: ColumnUse) {
    super(message);
    this.columns = columns;
  }
}

/** Gives the end of a message that names a flag, or nothing for a user who has no command line. */
export type FlagHint = (flag: string) => string;

export const flagHintFor =
  (isCommand = false): FlagHint =>
  (flag) =>
    isCommand ? ` Use ${flag}.` : '';

/** An unreadable file as plain data, which can pass from one process to another. */
export interface Unreadable {
  problem: string;
  columns?: ColumnUse;
}

export const unreadableOf = (error: SetupError): Unreadable => ({
  problem: error.message,
  ...(error instanceof ColumnsInDoubt && { columns: error.columns }),
});

export const errorOf = ({ problem, columns }: Unreadable): SetupError =>
  columns ? new ColumnsInDoubt(problem, columns) : new SetupError(problem);
