import cors from '@koa/cors';
import type { Context, Middleware } from 'koa';
import { forbidden, refuse } from '../../domain/refusal.ts';
import type { Config } from '../../platform/config.ts';

/** Gives the value of `Access-Control-Allow-Origin` for this call, or nothing if its origin is not allowed. */
export const allowedOriginOf = (ctx: Context, { CORS_ORIGINS }: Config): string =>
  CORS_ORIGINS.find((origin) => origin === '*' || origin === ctx.get('origin')) ?? '';

/** Lets the pages of CORS_ORIGINS call with a bearer token. They never get to use a session. */
export function crossOrigin(config: Config): Middleware {
  const allow = cors({
    origin: (ctx) => allowedOriginOf(ctx, config),
    allowMethods: 'GET,HEAD,POST,PUT,PATCH,DELETE',
    exposeHeaders: 'etag,retry-after,idempotent-replayed,content-disposition,warning,x-request-id',
    maxAge: 600,
  });
  return async (ctx, next) => {
    if (!ctx.get('origin')) return next() as Promise<void>;
    await allow(ctx, async () => {
      if (ctx.method === 'OPTIONS' && ctx.get('access-control-request-method'))
        refuse(forbidden('ORIGIN_NOT_ALLOWED', 'This origin is not in CORS_ORIGINS.'));
      await next();
    });
  };
}
