import { Redis } from 'ioredis';
import { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';

export interface RateLimiter {
  /** Counts one request. Gives the seconds to wait if it is over the limit, else 0. */
  charge: (userId: string) => Promise<number>;
  close: () => void;
}

/**
 * Each process counts for itself and also tells Redis, without waiting for it. Once Redis reports the
 * shared count as spent, this process blocks the user for the rest of the minute.
 */
export function createRateLimiter(perMinute: number, redisUrl: string, prefix: string): RateLimiter {
  if (perMinute === 0) return { charge: () => Promise.resolve(0), close: () => undefined };

  const redis = new Redis(redisUrl, { enableOfflineQueue: false, commandTimeout: 1000 }).on(
    'error',
    () => undefined,
  );
  const window = { points: perMinute, duration: 60 };
  const local = new RateLimiterMemory(window);
  const shared = new RateLimiterRedis({
    ...window,
    storeClient: redis,
    keyPrefix: `${prefix}:rate`,
    rejectIfRedisNotReady: true,
  });
  const blockIfSpent = (userId: string, count: unknown): void => {
    if (count instanceof RateLimiterRes && count.remainingPoints === 0)
      void local.block(userId, Math.max(1, count.msBeforeNext) / 1000);
  };

  return {
    charge: async (userId) => {
      const { consumedPoints, msBeforeNext } = await local.penalty(userId);
      if (consumedPoints > perMinute) return Math.max(1, Math.ceil(msBeforeNext / 1000));
      const heed = (count: unknown): void => blockIfSpent(userId, count);
      shared.consume(userId).then(heed, heed);
      return 0;
    },
    close: () => redis.disconnect(),
  };
}
