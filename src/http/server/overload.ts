// A process works on a bounded number of calls at a time, and lets a bounded number wait. It refuses any further
// call at once, before it reads the body or asks the database anything.
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context, Middleware } from 'koa';
import { LIMITS } from '../../domain/limits.ts';
import type { Config } from '../../platform/config.ts';
import { takingTurns } from '../../platform/turns.ts';
import type { AppContext } from '../../services/context.ts';
import { readCookie, SESSION_COOKIE } from '../access/cookies.ts';
import { problem } from '../routing/problem.ts';
import { allowedOriginOf } from './cross-origin.ts';
import { acceptWaitingConnections } from './listen.ts';
import type { Metrics } from './metrics.ts';
import { clientOf } from './rate-limits.ts';
import { untilSent } from './sent.ts';

/** A call that takes longer is waiting for something else, such as a slow phone. It then lets the next call begin. */
const LONGEST_TURN_MS = 1_000;
/** A connection that calls again sooner than this after a refusal is made to wait for the rest of that time. */
const REST_AFTER_REFUSAL_MS = 500;
const WARN_EVERY_MS = 10_000;

const OVERLOADED = JSON.stringify(
  problem(503, 'OVERLOADED', 'Claimflow is too busy just now. Nothing was changed. Try again in a moment.'),
);

/** Tells callers apart by the token or cookie that they send, unchecked, because a refusal must cost almost nothing. */
const callerKeyOf = (ctx: Context, config: Config): string =>
  ctx.get('authorization') || (readCookie(ctx, config, SESSION_COOKIE) ?? clientOf(ctx));

/** Refusals come by the thousand, so this writes straight to Node's response. */
function sendRefusal(ctx: Context, config: Config): void {
  const origin = allowedOriginOf(ctx, config);
  ctx.respond = false;
  ctx.res.writeHead(503, {
    'content-type': 'application/problem+json',
    'content-length': OVERLOADED.length,
    // The times differ, so that those who were refused together do not all come back together.
    'retry-after': String(1 + Math.floor(3 * Math.random())),
    ...(origin && { 'access-control-allow-origin': origin, 'access-control-expose-headers': 'retry-after' }),
  });
  ctx.res.end(OVERLOADED);
}

/** Bounds the calls that are open. A call is open until its work has ended and its answer has been sent. */
export function refuseWhenFull(
  { config, log }: AppContext,
  metrics: Metrics,
  isExempt: (ctx: Context) => boolean,
): Middleware {
  const openByCaller = new Map<string, number>();
  const refusedAt = new WeakMap<Socket, number>();
  let open = 0;
  let warnedAt = 0;

  const isFullFor = (caller: string): boolean =>
    open >= LIMITS.openCalls || (openByCaller.get(caller) ?? 0) >= LIMITS.openCallsOfCaller;

  function countOpen(caller: string, change: 1 | -1): void {
    open += change;
    const own = (openByCaller.get(caller) ?? 0) + change;
    if (own > 0) openByCaller.set(caller, own);
    else openByCaller.delete(caller);
  }

  function noteRefusal({ socket }: Context): void {
    refusedAt.set(socket, Date.now());
    metrics.countOverload();
    if (Date.now() - warnedAt < WARN_EVERY_MS) return;
    warnedAt = Date.now();
    log.warn({ openCalls: open }, 'Calls are being refused because too many are open');
  }

  return async (ctx, next) => {
    if (isExempt(ctx)) return next() as Promise<void>;
    const caller = callerKeyOf(ctx, config);
    // Clients that ignore Retry-After would otherwise keep the process busy with nothing but refusals.
    const restMs = (refusedAt.get(ctx.socket) ?? 0) + REST_AFTER_REFUSAL_MS - Date.now();
    if (restMs > 0 && isFullFor(caller)) await sleep(restMs);
    if (isFullFor(caller)) {
      noteRefusal(ctx);
      sendRefusal(ctx, config);
      return;
    }
    countOpen(caller, 1);
    await next().finally(() => void untilSent(ctx.res).then(() => countOpen(caller, -1)));
  };
}

/** Bounds the calls that are worked on. The others wait in order, and one caller never gets all of the places. */
export function takeTurns(config: Config): Middleware {
  const inTurn = takingTurns({ atOnce: LIMITS.callsAtOnce, longestMs: LONGEST_TURN_MS });
  const inCallersTurn = takingTurns({ atOnce: LIMITS.callsAtOnceOfCaller, longestMs: LONGEST_TURN_MS });
  return (ctx, next) =>
    inCallersTurn(callerKeyOf(ctx, config), () =>
      inTurn('calls', async () => {
        await acceptWaitingConnections();
        // If the client has left while it waited, nobody would hear the answer.
        if (ctx.writable) await next();
      }),
    );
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
