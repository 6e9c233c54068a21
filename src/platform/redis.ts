import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Cluster, Redis, ReplyError, type RedisOptions } from 'ioredis';
import { messageOf } from '../domain/refusal.ts';
import type { Logger } from './logger.ts';
import { SetupError } from './setup-error.ts';

export type RedisClient = Redis | Cluster;

export interface RedisFacts {
  isCluster: boolean;
  isReplica: boolean;
  /** Undefined where the server does not tell. */
  evictionPolicy: string | undefined;
}

const RETRY_MS = 500;

function optionsOf(redisUrl: string): RedisOptions & { host: string; port: number } {
  const { protocol, hostname, port, username, password } = new URL(redisUrl);
  const host = hostname.replace(/^\[|\]$/g, '');
  return {
    host,
    port: Number(port || 6379),
    ...(username && { username: decodeURIComponent(username) }),
    ...(password && { password: decodeURIComponent(password) }),
    // Hosted Redis services put many instances behind one address, and choose one by the TLS server name.
    ...(protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } }),
  };
}

/** Connects once. Rejects with the server's own error if it refuses, and otherwise with the network's. */
export async function probeRedis(redisUrl: string): Promise<RedisFacts> {
  const redis = new Redis(redisUrl, {
    ...optionsOf(redisUrl),
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: 2_000,
    commandTimeout: 2_000,
  });
  let cause: unknown;
  redis.on('error', (error) => (cause ??= error));
  try {
    await redis.connect();
    const info = await redis.info();
    const fact = (name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1];
    return {
      isCluster: fact('cluster_enabled') === '1',
      isReplica: fact('role') === 'slave',
      evictionPolicy: fact('maxmemory_policy'),
    };
  } catch (error) {
    throw cause ?? error;
  } finally {
    redis.disconnect();
  }
}

export const evictionWarning = ({ evictionPolicy = 'noeviction' }: RedisFacts): string | null =>
  evictionPolicy === 'noeviction'
    ? null
    : `Redis evicts keys (${evictionPolicy}), which can delay jobs. Set its maxmemory-policy to noeviction.`;

/**
 * If Redis is down, the service starts anyway, because Redis may come back. A refused password will not mend
 * itself, so that stops the start.
 */
export async function checkRedisAtStart(redisUrl: string, log: Logger): Promise<void> {
  try {
    const warning = evictionWarning(await probeRedis(redisUrl));
    if (warning) log.warn(warning);
  } catch (error) {
    if (error instanceof ReplyError && /WRONGPASS|NOAUTH|NOPERM|password/i.test(messageOf(error)))
      throw new SetupError(`The Redis at REDIS_URL refuses its user or password: ${messageOf(error)}`);
    log.warn(`Redis cannot be reached yet, so jobs will wait: ${messageOf(error)}`);
  }
}

/** Waits until Redis answers, because only it can tell whether it is a cluster. Gives null if `signal` ends the wait. */
export async function openRedis(
  redisUrl: string,
  settings: Pick<RedisOptions, 'maxRetriesPerRequest' | 'enableOfflineQueue' | 'commandTimeout'>,
  signal: AbortSignal,
  onError: (error: unknown) => void,
): Promise<RedisClient | null> {
  let facts: RedisFacts | undefined;
  while (!facts && !signal.aborted) {
    facts = await probeRedis(redisUrl).catch((error: unknown) => {
      onError(error);
      return sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
    });
  }
  if (signal.aborted) return null;
  const { host, port, ...access } = optionsOf(redisUrl);
  const { enableOfflineQueue = true, ...perNode } = settings;
  const client: RedisClient = facts?.isCluster
    ? new Cluster([{ host, port }], {
        redisOptions: { ...access, ...perNode },
        enableOfflineQueue,
        clusterRetryStrategy: () => RETRY_MS,
        // A certificate names the host, so its name must not be replaced by its address.
        dnsLookup: (name, done) => done(null, name),
      })
    : new Redis(redisUrl, {
        ...access,
        ...settings,
        retryStrategy: () => RETRY_MS,
        // After a failover, the old primary keeps its connections open but refuses writes. Reconnecting finds the
        // new one.
        reconnectOnError: ({ message }) => /READONLY|UNBLOCKED/.test(message),
      });
  client.on('error', onError);
  return client;
}
