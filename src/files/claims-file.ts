import Joi from 'joi';
import { isDay } from '../domain/calendar/days.ts';
import { LIMITS } from '../domain/limits.ts';
import { invalidFields, messageOf } from '../domain/refusal.ts';
import type { FinishedClaim } from '../domain/claims/imported-claim.ts';
import { ID_PATTERN } from '../platform/ids.ts';
import { SetupError } from '../platform/setup-error.ts';
import {
  code,
  codeAmong,
  email,
  expenseFields,
  boolean,
  lineFields,
  optionalText,
  rupeesAsText,
  text,
} from '../platform/shapes/fields.ts';
import {
  validate,
  InvalidValue,
  fromJoi,
  list,
  maybe,
  object,
  refined,
  type Shape,
} from '../platform/shapes/shape.ts';
import { UNREADABLE, UNREADABLE_ADVICE } from './decode.ts';
import { readLines } from './read-lines.ts';

export type ClaimLine = { line: number; bytes: number } & ({ claim: FinishedClaim } | { problem: string });

const INSTANT = /^(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?(Z|[+-][01]\d:?[0-5]\d)$/;

const instant = refined(fromJoi<string>(Joi.string()), (value) =>
  isDay(INSTANT.exec(value)?.[1] ?? '') && Date.parse(value) >= 0
    ? new Date(value)
    : new InvalidValue('must be an instant from 1970 on with its zone, such as 2025-07-01T04:30:00Z'),
);

const amount = rupeesAsText;
const LINES = { max: LIMITS.lines };

const finishedClaim: Shape<FinishedClaim> = object({
  requestNumber: refined(text(LIMITS.codeLength), (value) =>
    ID_PATTERN.test(value) ? new InvalidValue('must not be a UUID, which would be taken for an id') : value,
  ),
  title: text(LIMITS.titleLength),
  description: optionalText(LIMITS.textLength),
  activityType: text(LIMITS.nameLength),
  dealerCode: code,
  initiatorEmail: email,
  status: codeAmong(['APPROVED', 'REJECTED', 'CANCELLED']),
  createdAt: instant,
  closedAt: maybe(instant),
  approvedBudget: maybe(amount),
  settled: maybe(boolean),
  proposal: object({ costBreakup: list(object({ ...lineFields, amount }), LINES) }),
  completion: maybe(object({ expenses: list(object({ ...expenseFields, amount }), LINES) })),
});

function claimIn(text: string): { claim: FinishedClaim } | { problem: string } {
  if (text.includes(UNREADABLE)) return { problem: `the line ${UNREADABLE_ADVICE}` };
  let reading = 'the line';
  try {
    const given = JSON.parse(text) as { proposal?: { costBreakup?: unknown } | null } | null;
    reading = 'proposal.costBreakup';
    if (typeof given?.proposal?.costBreakup === 'string')
      given.proposal.costBreakup = JSON.parse(given.proposal.costBreakup);
    const { value, errors } = validate(finishedClaim, given, 'line');
    return errors ? { problem: invalidFields(errors.slice(0, 20)).message } : { claim: value };
  } catch (error) {
    return { problem: `${reading} is not JSON: ${messageOf(error)}` };
  }
}

/** Reads JSON Lines. Each line gives a claim, or an error that says why it is not one. */
export async function* readClaims(chunks: AsyncIterable<Buffer>): AsyncGenerator<ClaimLine> {
  for await (const { line, text } of readLines(chunks, LIMITS.importLineBytes)) {
    // DOS tools end a file with Ctrl-Z.
    const content = text?.replaceAll('\x1a', '').trim();
    if (line === 1 && content?.startsWith('['))
      throw new SetupError(
        'The file is a JSON array. It needs one claim a line, which `jq -c ".[]"` makes of it.',
      );
    if (content === undefined)
      yield { line, bytes: 0, problem: `the line is longer than ${LIMITS.importLineBytes} bytes` };
    else if (content !== '') yield { line, bytes: content.length, ...claimIn(content) };
  }
}
