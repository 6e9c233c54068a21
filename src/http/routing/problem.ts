import { STATUS_CODES } from 'node:http';
import type { Context } from 'koa';
import { ERROR_CODES, type ErrorCode } from '../../domain/error-codes.ts';
import type { Refusal, RefusalKind } from '../../domain/refusal.ts';
import {
  described,
  either,
  list,
  named,
  object,
  oneOf,
  optional,
  type Infer,
} from '../../platform/shapes/shape.ts';
import { amount, columnUse, count, string } from './views.ts';

const STATUSES: Record<RefusalKind, number> = {
  INVALID: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  STALE: 412,
  TOO_LARGE: 413,
  UNSUPPORTED: 415,
  TOO_OFTEN: 429,
  UNAVAILABLE: 503,
};

export const problemShape = named(
  'Problem',
  object({
    type: string,
    title: string,
    status: count,
    code: described(either(named('ErrorCode', oneOf(ERROR_CODES)), string), 'A later release may add codes'),
    detail: string,
    requestId: optional(string),
    errors: optional(list(object({ path: string, message: string }))),
    available: optional(amount),
    needed: optional(amount),
    existingRequestId: optional(string),
    columns: optional(columnUse),
  }),
);

export type Problem = Infer<typeof problemShape>;

export function problem(status: number, code: ErrorCode, detail: string): Problem {
  return {
    type: 'about:blank',
    title: STATUS_CODES[status] ?? 'Error',
    status,
    code,
    detail: detail.slice(0, 2_000).toWellFormed(),
  };
}

export const problemOf = ({ kind, code, message, errors, facts }: Refusal): Problem => ({
  ...problem(STATUSES[kind], code, message),
  errors,
  ...facts,
});

/** Sends an error in the form of RFC 9457. `requestId` is the id of the HTTP request, as in the log. */
export function sendProblem(ctx: Context, body: Problem): void {
  ctx.status = body.status;
  if (body.status === 401) ctx.set('www-authenticate', 'Bearer');
  if (body.status === 503) ctx.set('retry-after', '1');
  ctx.body = JSON.stringify({ ...body, requestId: ctx.response.get('x-request-id') });
  ctx.set('content-type', 'application/problem+json');
}
