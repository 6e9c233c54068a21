import ipaddr from 'ipaddr.js';
import type { Context } from 'koa';
import { LIMITS } from '../../domain/limits.ts';
import { refuse } from '../../domain/refusal.ts';
import type { Config } from '../../platform/config.ts';
import { createRateLimiter, type RateLimiter } from '../../platform/rate-limiter.ts';

export interface RateLimits {
  users: RateLimiter;
  /** `clients` and `links` count by the client's address, because their routes need no token. */
  clients: RateLimiter;
  links: RateLimiter;
  close: () => void;
}

export function createRateLimits(config: Config, redisUrl: string | undefined): RateLimits {
  const { REDIS_PREFIX, RATE_LIMIT_PER_MINUTE, PUBLIC_RATE_LIMIT_PER_MINUTE } = config;
  const users = createRateLimiter(RATE_LIMIT_PER_MINUTE, redisUrl, REDIS_PREFIX);
  const clients = createRateLimiter(PUBLIC_RATE_LIMIT_PER_MINUTE, redisUrl, `${REDIS_PREFIX}:clients`);
  const links = createRateLimiter(
    PUBLIC_RATE_LIMIT_PER_MINUTE && LIMITS.linksPerClient,
    redisUrl,
    `${REDIS_PREFIX}:links`,
  );
  return { users, clients, links, close: () => [users, clients, links].forEach(({ close }) => close()) };
}

/** Names the client by its address. One IPv6 customer has a whole /64, so that counts as one client. */
export function clientOf(ctx: Context): string {
  // Some proxies add the client's port, which changes with each connection.
  const text = ctx.ip.replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!ipaddr.isValid(text)) return ctx.socket.remoteAddress ?? '';
  const address = ipaddr.process(text);
  return address.toByteArray().slice(0, 8).join('.');
}

export async function charge(
  ctx: Context,
  limiter: RateLimiter,
  key: string,
  message: string,
): Promise<void> {
  const waitSeconds = await limiter.charge(key);
  if (waitSeconds === 0) return;
  ctx.set('retry-after', String(waitSeconds));
  refuse({ kind: 'TOO_OFTEN', code: 'RATE_LIMITED', message });
}
