import { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';
import { openRedis } from './redis.ts';

export interface RateLimiter {
  /** Counts one request of a user or a client. Gives the seconds to wait if it is over the limit, else 0. */
  charge: (key: string) => Promise<number>;
  close: () => void;
}

/** A key's requests are reported to Redis this often, or sooner once they reach this share of the limit. */
const REPORT_EVERY_MS = 250;
const MAX_UNREPORTED_SHARE = 0.01;

/**
 * Each process counts for itself and also tells Redis, without waiting for it. Once Redis reports the
 * shared count as spent, this process blocks the key for the rest of the minute.
 */
export function createRateLimiter(
  perMinute: number,
  redisUrl: string | undefined,
  prefix: string,
): RateLimiter {
  if (perMinute === 0) return { charge: () => Promise.resolve(0), close: () => undefined };

  const window = { points: perMinute, duration: 60 };
  const local = new RateLimiterMemory(window);
  async function chargeLocally(key: string): Promise<number> {
    const { consumedPoints, msBeforeNext } = await local.penalty(key);
    return consumedPoints > perMinute ? Math.max(1, Math.ceil(msBeforeNext / 1000)) : 0;
  }
  if (redisUrl === undefined) return { charge: chargeLocally, close: () => undefined };

  const closing = new AbortController();
  const opening = openRedis(
    redisUrl,
    { enableOfflineQueue: false, commandTimeout: 1000 },
    closing.signal,
    () => undefined,
  );
  let shared: RateLimiterRedis | null = null;
  void opening.then((storeClient) => {
    shared =
      storeClient &&
      new RateLimiterRedis({
        ...window,
        storeClient,
        keyPrefix: `${prefix}:rate`,
        rejectIfRedisNotReady: true,
      });
  });
  const unreported = new Map<string, number>();
  function report(key: string, requests: number): void {
    const blockIfSpent = (count: unknown): void => {
      if (count instanceof RateLimiterRes && count.remainingPoints === 0)
        void local.block(key, Math.max(1, count.msBeforeNext) / 1000);
    };
    unreported.delete(key);
    shared?.consume(key, requests).then(blockIfSpent, blockIfSpent);
  }
  const reporting = setInterval(
    () => unreported.forEach((requests, key) => report(key, requests)),
    REPORT_EVERY_MS,
  );

  return {
    charge: async (key) => {
      const waitSeconds = await chargeLocally(key);
      if (waitSeconds > 0) return waitSeconds;
      const requests = (unreported.get(key) ?? 0) + 1;
      if (requests >= perMinute * MAX_UNREPORTED_SHARE) report(key, requests);
      else unreported.set(key, requests);
      return 0;
    },
    close: () => {
      clearInterval(reporting);
      closing.abort();
      void opening.then((redis) => redis?.disconnect());
    },
  };
}
