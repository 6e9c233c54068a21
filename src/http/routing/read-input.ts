import { bodyParser } from '@koa/bodyparser';
import type { RouterContext } from '@koa/router';
import type { Context } from 'koa';
import { LIMITS } from '../../domain/limits.ts';
import { invalid, invalidFields, messageOf, refuse, refuseIfInvalid } from '../../domain/refusal.ts';
import { parseQuery } from '../../platform/shapes/query.ts';
import { validate, object, type Shape } from '../../platform/shapes/shape.ts';
import type { Input, Route } from './route.ts';

export const NOTHING = object({});

export function validOrRefuse<T>(shape: Shape<T>, input: unknown, source?: 'query'): T {
  const { value, errors } = validate(shape, input, source);
  return errors ? refuse(invalidFields(errors)) : value;
}

const parseJson = bodyParser({
  enableTypes: ['json'],
  jsonLimit: LIMITS.bodyBytes,
  parsedMethods: ['POST', 'PUT', 'PATCH', 'DELETE'],
  detectJSON: () => true,
});

/** Refuses a body that is too deep or has too many values, before validation spends time on it. */
function assertBodySize(body: unknown): void {
  let level = [body];
  let values = 0;
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > LIMITS.bodyDepth) refuse(invalid('body', `must be nested at most ${LIMITS.bodyDepth} deep`));
    if ((values += level.length) > LIMITS.bodyValues)
      refuse(invalid('body', `must hold at most ${LIMITS.bodyValues} values`));
    level = level.flatMap((value): unknown[] =>
      typeof value === 'object' && value !== null ? Object.values(value) : [],
    );
  }
}

export async function readJson(ctx: Context): Promise<unknown> {
  if (ctx.method === 'GET' || ctx.method === 'HEAD' || (!ctx.request.length && !ctx.get('transfer-encoding')))
    return {};
  if (!ctx.is('application/json', 'application/merge-patch+json')) {
    refuse({
      kind: 'UNSUPPORTED',
      code: 'UNSUPPORTED_MEDIA_TYPE',
      message: 'Send the body as application/json.',
    });
  }
  try {
    await parseJson(ctx, () => Promise.resolve());
  } catch (error) {
    const { status } = error as { status?: number };
    if (status === 413)
      refuse({
        kind: 'TOO_LARGE',
        code: 'BODY_TOO_LARGE',
        message: `A body holds at most ${LIMITS.bodyBytes} bytes.`,
      });
    if (status === 415)
      refuse({ kind: 'UNSUPPORTED', code: 'UNSUPPORTED_MEDIA_TYPE', message: messageOf(error) });
    refuse(invalid('body', `is not a JSON object: ${messageOf(error).toWellFormed()}`, 'INVALID_JSON'));
  }
  assertBodySize(ctx.request.body);
  return ctx.request.body;
}

export async function readInput(route: Route, ctx: RouterContext): Promise<Input<unknown, unknown, unknown>> {
  const params = validate(route.params ?? NOTHING, ctx.params, 'query');
  const query = validate(route.query ?? NOTHING, parseQuery(ctx.querystring), 'query');
  const body = validate(route.body ?? NOTHING, route.takesFile ? {} : await readJson(ctx));
  const errors = [params, query, body].flatMap((checked) => checked.errors ?? []);
  refuseIfInvalid(errors);
  return { params: params.value, query: query.value, body: body.value };
}

/** Gives the editions that an `If-Match` value accepts. A tag that this service did not make matches none. */
export function editionsIn(ifMatch: string | undefined): number[] | undefined {
  if (!ifMatch || ifMatch.trim() === '*') return undefined;
  // A proxy that compresses an answer may have marked its tag, as in "3-gzip".
  return ifMatch
    .split(',')
    .map((tag) => Number(/^\s*(?:W\/)?"?(\d+)(?:-(?:gzip|br|zstd))?"?\s*$/.exec(tag)?.[1]));
}

/**
 * A client may send one and the same key with every PUT, PATCH and DELETE. Turning a user off, on and off again would
 * then look like a repeat. So on those a key counts only beside If-Match.
 */
export function idempotencyKeyOf(ctx: Context): string | null {
  const isChange = ['PUT', 'PATCH', 'DELETE'].includes(ctx.method);
  const key = ctx.method === 'POST' || (isChange && ctx.get('if-match')) ? ctx.get('idempotency-key') : '';
  return ctx.method === 'POST' && key.length > LIMITS.nameLength
    ? refuse(invalid('Idempotency-Key', `must be at most ${LIMITS.nameLength} characters long`))
    : key || null;
}
