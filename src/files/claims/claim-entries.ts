// What every format of claim file is read into, and the reader for files that hold each claim as one JSON object.
import Joi from 'joi';
import { isDay } from '../../domain/calendar/days.ts';
import type { ImportedClaim } from '../../domain/claims/imported-claim.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { RowProblem } from '../../domain/people/roster.ts';
import { invalidFields, messageOf } from '../../domain/refusal.ts';
import { ID_PATTERN } from '../../platform/ids.ts';
import {
  boolean,
  code,
  codeAmong,
  email,
  expenseFields,
  lineFields,
  optionalText,
  rupeesAsText,
  text,
} from '../../platform/shapes/fields.ts';
import {
  fromJoi,
  InvalidValue,
  list,
  maybe,
  object,
  refined,
  validate,
  type Shape,
} from '../../platform/shapes/shape.ts';
import { UNREADABLE, UNREADABLE_ADVICE } from '../input/decode.ts';
import { readLines } from '../input/read-lines.ts';
import type { ColumnUse } from '../tables/table-error.ts';
import type { TableOptions } from '../tables/table.ts';
import type { Warnings } from '../tables/warnings.ts';

/** One claim of a file, or what is wrong with it. `row` is where it starts, and `bytes` is roughly its size. */
export type ClaimEntry = { row: number; bytes: number } & (
  { claim: ImportedClaim } | { problems: RowProblem[] }
);

export interface ClaimFileOptions extends TableOptions {
  zone: string;
  progress?: (done: number, total: number) => void;
}

export interface ClaimFile {
  /** What to call a position in this file when a problem is reported, as in "Row 5" or "Line 5". */
  unit: 'Row' | 'Line' | 'Entry';
  /** The number of rows in a table. It is null for a file that holds each claim as one JSON object. */
  rowCount: number | null;
  columns: ColumnUse;
  warnings: Warnings;
  entries: AsyncIterable<ClaimEntry> | Iterable<ClaimEntry>;
}

const INSTANT = /^(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?(Z|[+-][01]\d:?[0-5]\d)$/;

const instant = refined(fromJoi<string>(Joi.string()), (value) =>
  isDay(INSTANT.exec(value)?.[1] ?? '') && Date.parse(value) >= 0
    ? new Date(value)
    : new InvalidValue('must be an instant from 1970 on with its zone, such as 2025-07-01T04:30:00Z'),
);

export const requestNumber = refined(text(LIMITS.codeLength), (value) =>
  ID_PATTERN.test(value) ? new InvalidValue('must not be a UUID, which would be taken for an id') : value,
);

const amount = rupeesAsText;
const LINES = { max: LIMITS.lines };

const wholeClaim: Shape<ImportedClaim> = object({
  requestNumber,
  title: text(LIMITS.titleLength),
  description: optionalText(LIMITS.textLength),
  activityType: text(LIMITS.nameLength),
  dealerCode: code,
  initiatorEmail: email,
  departmentLeadEmail: maybe(email),
  budgetCode: maybe(code),
  status: codeAmong(['APPROVED', 'REJECTED', 'CANCELLED', 'PENDING']),
  createdAt: instant,
  closedAt: maybe(instant),
  approvedBudget: maybe(amount),
  settled: maybe(boolean),
  proposal: object({ costBreakup: list(object({ ...lineFields, amount }), LINES) }),
  completion: maybe(object({ expenses: list(object({ ...expenseFields, amount }), LINES) })),
});

const badEntry = (row: number, message: string): ClaimEntry => ({
  row,
  bytes: 0,
  problems: [{ row, column: '*', message }],
});

export function entryOfJson(row: number, json: string): ClaimEntry {
  if (json.includes(UNREADABLE)) return badEntry(row, `the line ${UNREADABLE_ADVICE}`);
  let part = 'the line';
  try {
    const given = JSON.parse(json) as { proposal?: { costBreakup?: unknown } | null } | null;
    part = 'proposal.costBreakup';
    if (typeof given?.proposal?.costBreakup === 'string')
      given.proposal.costBreakup = JSON.parse(given.proposal.costBreakup);
    const { value, errors } = validate(wholeClaim, given, 'line');
    return errors
      ? badEntry(row, invalidFields(errors.slice(0, 20)).message)
      : { row, bytes: json.length, claim: value };
  } catch (error) {
    return badEntry(row, `${part} is not JSON: ${messageOf(error)}`);
  }
}

/** Reads JSON Lines. A bad line spoils no other. */
export async function* entriesOfLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<ClaimEntry> {
  for await (const { line, text: given } of readLines(chunks, LIMITS.importLineBytes)) {
    // DOS tools end a file with Ctrl-Z.
    const content = given?.replaceAll('\x1a', '').trim();
    if (content === undefined)
      yield badEntry(line, `the line is longer than ${LIMITS.importLineBytes} bytes`);
    else if (content !== '') yield entryOfJson(line, content);
  }
}
