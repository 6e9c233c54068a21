import { randomUUID } from 'node:crypto';
import type { Middleware } from 'koa';
import type { Logger } from '../../platform/logger.ts';
import type { PendingCaller } from '../../services/access/presumed-caller.ts';
import { refusalOf } from '../../services/refusal.ts';
import { problem, problemOf, sendProblem } from '../routing/problem.ts';
import type { Metrics } from './metrics.ts';

/** The status under which nginx, too, logs a call whose client left before its answer. */
const CLIENT_GONE = 499;

export interface State {
  pendingCaller?: PendingCaller;
}

/**
 * Gives each request an id, turns errors into problem responses, and writes one log line. The query and
 * headers are never logged.
 */
export const observe =
  (log: Logger, metrics: Metrics): Middleware<State, { routerPath?: string }> =>
  async (ctx, next) => {
    const startedAt = performance.now();
    const requestId = /^[\w.-]{1,100}$/.exec(ctx.get('x-request-id'))?.[0] ?? randomUUID();
    ctx.set({ 'x-request-id': requestId, 'cache-control': 'no-store' });
    try {
      await next();
    } catch (error) {
      const refusal = refusalOf(error);
      if (!refusal || (refusal.kind === 'UNAVAILABLE' && refusal.code !== 'CLIENT_GONE'))
        log.error({ requestId, err: error }, 'A request failed');
      sendProblem(
        ctx,
        refusal
          ? problemOf(refusal)
          : problem(
              500,
              'INTERNAL_ERROR',
              'Something went wrong on our side. The log has the cause under this requestId.',
            ),
      );
    }
    const ms = performance.now() - startedAt;
    const { method, path, routerPath = 'none' } = ctx;
    const status = ctx.socket.destroyed ? CLIENT_GONE : ctx.status;
    metrics.observe({ method, route: routerPath, status: String(status) }, ms / 1000);
    log[path === '/healthz' || path === '/readyz' ? 'debug' : 'info']({
      requestId,
      method,
      path,
      status,
      ms: Math.round(ms * 10) / 10,
      userId: ctx.state.pendingCaller?.presumed.actor.userId,
    });
  };
