import { Router, type RouterContext } from '@koa/router';
import Koa from 'koa';
import helmet from 'koa-helmet';
import { checkPermission } from '../domain/access/permissions.ts';
import { invalid, messageOf, notFound, refuse, refuseIf, unauthenticated } from '../domain/refusal.ts';
import { pathPrefixOf } from '../platform/config.ts';
import { ADMITS_ANYONE, admitsAnyone } from '../platform/sso/claims.ts';
import { connectProvider, type IdentityProvider } from '../platform/sso/provider.ts';
import type { AppContext } from '../services/context.ts';
import { checkReady } from '../services/installation/health.ts';
import { addSignIn } from './access/sign-in.ts';
import { openApiDocument } from './openapi.ts';
import { ROUTES } from './routes.ts';
import { problem, sendProblem } from './routing/problem.ts';
import { API_PREFIX } from './routing/route.ts';
import { serveRoute } from './routing/serve-route.ts';
import { authenticator } from './server/authenticate.ts';
import { crossOrigin } from './server/cross-origin.ts';
import { createMetrics, type Metrics } from './server/metrics.ts';
import { observe, type State } from './server/observe.ts';
import { dropStalledClients, refuseWhenFull, takeTurns } from './server/overload.ts';
import { addConsole, addReference } from './server/pages.ts';
import { withoutPathPrefix } from './server/path-prefix.ts';
import { charge, clientOf, type RateLimits } from './server/rate-limits.ts';

const SELF = ["'self'"];
const NONE = ["'none'"];
const POLICY = {
  defaultSrc: NONE,
  scriptSrc: SELF,
  styleSrc: SELF,
  connectSrc: SELF,
  imgSrc: [...SELF, 'data:'],
  baseUri: NONE,
  formAction: SELF,
  frameAncestors: NONE,
};

/** These are answered whatever the load: health checks, and the console's files, which come from memory. */
function unlimitedRouter(context: AppContext, metrics: Metrics): Router {
  const router = new Router({ sensitive: true });
  // Checks that overlap share one query, so that no number of them can load the database.
  let checking: Promise<void> | null = null;
  router.get('/healthz', (ctx) => {
    ctx.body = { status: 'ok' };
  });
  router.get('/readyz', async (ctx) => {
    await (checking ??= checkReady(context).finally(() => (checking = null)));
    ctx.body = { status: 'ready' };
  });
  router.get('/metrics', (ctx, next) => (metrics.hasScrapeToken(ctx) ? metrics.send(ctx) : next()));
  addConsole(router);
  return router;
}

/** The other routes that need no token, which are limited by client. Any further path must pass the guard. */
function publicRouter(context: AppContext, provider: IdentityProvider | null, limits: RateLimits): Router {
  const router = new Router({ sensitive: true });
  const { config } = context;
  const openApi: { names?: object; paths?: object } = {};
  router.use(async (ctx, next) => {
    await charge(
      ctx,
      limits.clients,
      clientOf(ctx),
      `One client may make ${config.PUBLIC_RATE_LIMIT_PER_MINUTE} requests a minute without signing in.`,
    );
    await next();
  });
  router.get('/openapi.json', (ctx) => {
    const { operationIds = 'names' } = ctx.query;
    if (operationIds !== 'names' && operationIds !== 'paths')
      refuse(invalid('operationIds', 'must be names or paths'));
    ctx.body = openApi[operationIds] ??= openApiDocument({ pathPrefix: pathPrefixOf(config), operationIds });
  });
  addReference(router);
  addSignIn(router, context, provider, limits);
  return router;
}

function apiRouter(context: AppContext): Router<State> {
  const router = new Router<State>({ prefix: API_PREFIX, sensitive: true, exclusive: false });
  for (const route of ROUTES) {
    router[route.method](route.path, (ctx) =>
      serveRoute(context, route, ctx, ctx.state.pendingCaller ?? refuse(unauthenticated('Send a token.'))),
    );
  }
  return router;
}

function answerUnrouted(ctx: Koa.Context): void {
  const methods = new Set((ctx as RouterContext).matched?.flatMap((layer) => layer.methods));
  if (methods.size === 0) refuse(notFound('route'));
  ctx.set('allow', [...methods].join(', '));
  sendProblem(ctx, problem(405, 'METHOD_NOT_ALLOWED', `This path does not take ${ctx.method}.`));
}

export function createApp(context: AppContext, limits: RateLimits): Koa<State> {
  const { config, log } = context;
  const provider = config.OIDC_ISSUER ? connectProvider(config, config.OIDC_ISSUER, log) : null;
  const authenticate = authenticator(context, provider);
  const metrics = createMetrics(context);

  const tooOften = `A user may make ${config.RATE_LIMIT_PER_MINUTE} requests a minute.`;
  if (admitsAnyone(config)) log.warn(ADMITS_ANYONE);

  const guard: Koa.Middleware<State> = async (ctx, next) => {
    const wantsMetrics = ctx.path === '/metrics';
    const { presumed, confirmed } = (ctx.state.pendingCaller = await authenticate(ctx));
    try {
      await charge(ctx, limits.users, presumed.actor.userId, tooOften);
      if (wantsMetrics) refuseIf(checkPermission((await confirmed).actor, 'system.read'));
      await (wantsMetrics ? metrics.send(ctx) : next());
    } finally {
      // If the user has been deactivated or signed out, that 401 takes the place of any other answer.
      await confirmed;
    }
  };

  const unlimited = unlimitedRouter(context, metrics);
  const isUnlimited = (ctx: Koa.Context): boolean =>
    ctx.path === '/metrics' ? metrics.hasScrapeToken(ctx) : unlimited.match(ctx.path, ctx.method).route;

  const app = new Koa<State>({ proxy: config.TRUST_PROXY > 0, maxIpsCount: config.TRUST_PROXY });
  app.on('error', (error, { res, path }: Koa.Context) => {
    // A client that leaves before its answer begins is no news, because the call's own line says so.
    if (res.headersSent) log.warn({ path }, `An answer was cut off: ${messageOf(error)}`);
  });
  app.use(withoutPathPrefix(config));
  app.use(refuseWhenFull(context, metrics, isUnlimited));
  app.use(observe(log, metrics));
  app.use(helmet({ contentSecurityPolicy: { useDefaults: false, directives: POLICY } }));
  app.use(crossOrigin(config));
  app.use(dropStalledClients(config));
  app.use(unlimited.routes());
  app.use(takeTurns(config));
  app.use(publicRouter(context, provider, limits).routes());
  app.use(guard);
  app.use(apiRouter(context).routes());
  app.use(answerUnrouted);
  return app;
}
