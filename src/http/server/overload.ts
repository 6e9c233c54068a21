// A process works on a bounded number of calls at a time, and lets a bounded number wait. It refuses any further
// call at once, before it reads the body or asks the database anything.
import type { Context, Middleware } from 'koa';
import { LIMITS } from '../../domain/limits.ts';
import type { Config } from '../../platform/config.ts';
import type { Logger } from '../../platform/logger.ts';
import { takingTurns } from '../../platform/turns.ts';
import { SESSION_COOKIE } from '../access/cookies.ts';
import { problem, sendProblem } from '../routing/problem.ts';
import { acceptWaitingConnections } from './listen.ts';
import type { Metrics } from './metrics.ts';
import { clientOf } from './rate-limits.ts';
import { untilSent } from './sent.ts';

/** A call that takes longer waits for something else, such as a slow phone. It then lets the next call begin. */
const LONGEST_TURN_MS = 1_000;
const WARN_EVERY_MS = 10_000;

const OVERLOADED = problem(
  503,
  'OVERLOADED',
  'The service is too busy just now, and has done nothing of this call. Try again.',
);

/** Tells callers apart by the token or cookie that they send, unchecked, because a refusal must cost almost nothing. */
const callerKeyOf = (ctx: Context): string =>
  ctx.get('authorization') || (ctx.cookies.get(SESSION_COOKIE) ?? clientOf(ctx));

export function limitLoad(log: Logger, metrics: Metrics): Middleware {
  const inTurn = takingTurns({ atOnce: LIMITS.callsAtOnce, longestMs: LONGEST_TURN_MS });
  const inCallersTurn = takingTurns({ atOnce: LIMITS.callsAtOnceOfCaller, longestMs: LONGEST_TURN_MS });
  const openByCaller = new Map<string, number>();
  let open = 0;
  let warnedAt = 0;

  function countOpen(caller: string, change: 1 | -1): void {
    open += change;
    const own = (openByCaller.get(caller) ?? 0) + change;
    if (own > 0) openByCaller.set(caller, own);
    else openByCaller.delete(caller);
  }

  function refuseForLoad(ctx: Context): void {
    metrics.countOverload();
    if (Date.now() - warnedAt > WARN_EVERY_MS) {
      warnedAt = Date.now();
      log.warn({ openCalls: open }, 'Calls are being refused because too many are open');
    }
    sendProblem(ctx, OVERLOADED);
    // The times differ, so that those who were refused together do not all come back together.
    ctx.set('retry-after', String(1 + Math.floor(3 * Math.random())));
  }

  return async (ctx, next) => {
    const caller = callerKeyOf(ctx);
    if (open >= LIMITS.openCalls || (openByCaller.get(caller) ?? 0) >= LIMITS.openCallsOfCaller) {
      refuseForLoad(ctx);
      return;
    }
    countOpen(caller, 1);
    try {
      await inCallersTurn(caller, () =>
        inTurn('calls', async () => {
          await acceptWaitingConnections();
          // If the client has left while it waited, nobody would hear the answer.
          if (ctx.writable) await next();
        }),
      );
    } finally {
      // A call is open until its work has ended and its answer has been sent.
      void untilSent(ctx.res).then(() => countOpen(caller, -1));
    }
  };
}

/** Drops a client that has stopped sending its body or reading its answer, so that it holds nothing for long. */
export const dropStalledClients =
  ({ STALLED_CLIENT_SECONDS }: Config): Middleware =>
  async ({ req, res }, next) => {
    res.setTimeout(STALLED_CLIENT_SECONDS * 1000, () => {
      // A connection is also idle while the client waits for the service, and that is not the client's fault.
      if (res.headersSent || (req.readableFlowing && !req.complete)) res.destroy();
    });
    await next();
  };
