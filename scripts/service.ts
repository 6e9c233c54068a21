import { createApp } from '../src/http/app.ts';
import { listen } from '../src/http/server/listen.ts';
import { createRateLimits } from '../src/http/server/rate-limits.ts';
import { workerPages } from '../src/http/server/worker-pages.ts';
import { readConfig, type Config } from '../src/platform/config.ts';
import { leaseServers } from '../src/platform/embedded/lease.ts';
import { createLogger, type Logger } from '../src/platform/logger.ts';
import { checkRedisAtStart } from '../src/platform/redis.ts';
import type { AppContext } from '../src/services/context.ts';
import { connect, disconnect, prepare } from '../src/services/installation/installation.ts';
import { printNote } from './terminal.ts';

interface Roles {
  api: boolean;
  worker: boolean;
  healthPort?: number;
  /** Runs before the first request is served. The text that it gives is printed once the service is ready. */
  setUp?: (context: AppContext) => Promise<string>;
}

type Stop = () => Promise<void> | void;

/**
 * For each thing that it starts, this adds a function to `stops`, so that a failed start leaves nothing
 * running.
 */
async function start(
  settings: Config,
  log: Logger,
  { api, worker, healthPort, setUp }: Roles,
  stops: Stop[],
): Promise<void> {
  const port = api ? settings.PORT : healthPort;
  const listener = port === undefined ? null : await listen({ HOST: settings.HOST, PORT: port });
  const config = listener && port === 0 ? { ...settings, PUBLIC_URL: listener.url } : settings;
  try {
    const lease = await leaseServers(
      config.DATA_DIR,
      [...(config.MONGODB_URI ? [] : ['mongodb' as const]), ...(config.REDIS_URL ? [] : ['redis' as const])],
      printNote,
      // Only a process that is both the API and the worker can do without a queue between them.
      { isRedisOptional: api && worker },
    );
    stops.push(lease.release);
    const mongodbUri = config.MONGODB_URI ?? lease.urls.mongodb ?? '';
    const redisUrl = config.REDIS_URL ?? lease.urls.redis;
    if (redisUrl === undefined)
      printNote('Going on without Redis: jobs run in this process, and it counts the rate limit by itself.');
    else await checkRedisAtStart(redisUrl, log);
    const bulk = await connect(config, mongodbUri, log, 'bulk');
    stops.push(() => disconnect(bulk));
    await prepare(bulk);
    const greeting = await setUp?.(bulk);
    if (worker) {
      // This is imported only here, so that a process without a worker does not spend memory on BullMQ.
      const { startWorker } = await import('../jobs/worker.ts');
      const { stop, metrics } = await startWorker(bulk, redisUrl);
      stops.push(stop);
      if (!api) listener?.serve(workerPages(bulk, metrics));
    }
    if (api) {
      const context = await connect(config, mongodbUri, log, 'requests');
      const limits = createRateLimits(config, redisUrl);
      stops.push(() => disconnect(context), limits.close);
      const handle = createApp(context, limits).callback();
      listener?.serve((request, response) => void handle(request, response));
    }
    log.info(api ? `Claimflow is ready at ${listener?.url ?? ''}` : 'The worker is ready');
    if (greeting) setImmediate(() => console.log(greeting));
  } finally {
    if (listener) stops.push(listener.drain);
  }
}

export async function runService(roles: Roles, env = process.env): Promise<void> {
  const config = readConfig(env);
  const log = createLogger(config.LOG_LEVEL, 'stdout');
  const stops: Stop[] = [];
  const stopAll = async (): Promise<void> => {
    for (const stop of stops.splice(0).reverse()) await stop();
  };
  await start(config, log, roles, stops).catch(async (error: unknown) => {
    await stopAll();
    throw error;
  });

  // One Ctrl-C can arrive twice, from the terminal and from npm. So the handlers stay in place, and a second signal
  // does not cut the shutdown short.
  await new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  log.info('Stopping');
  setTimeout(() => {
    log.error(
      `Work was still running after ${config.SHUTDOWN_SECONDS} s. What it had not committed is undone.`,
    );
    process.exit(1);
  }, config.SHUTDOWN_SECONDS * 1000);
  await stopAll();
  process.exit(0);
}
