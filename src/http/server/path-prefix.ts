import type { Middleware } from 'koa';
import { pathPrefixOf, type Config } from '../../platform/config.ts';

/** A proxy may pass the path of PUBLIC_URL on, or take it off. This takes it off where the proxy has not. */
export function withoutPathPrefix(config: Config): Middleware {
  const prefix = pathPrefixOf(config);
  // A prefix such as `/api` is also the start of the service's own paths. It is not removed here, so the proxy must.
  const isAmbiguous = /^\/(api|api\/v1|auth|console|docs)$/.test(prefix);
  return async (ctx, next) => {
    if (prefix && !isAmbiguous) {
      if (ctx.path === prefix) {
        ctx.redirect(`${prefix}/`);
        return;
      }
      if (ctx.path.startsWith(`${prefix}/`)) ctx.path = ctx.path.slice(prefix.length);
    }
    await next();
  };
}
