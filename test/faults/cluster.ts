import { join } from 'node:path';
import { expect } from 'chai';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { findRedis } from '../../src/platform/embedded/binaries.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { startRedis } from '../../src/platform/embedded/redis-server.ts';
import { claimflow, launch, untilReady } from '../support/commands.ts';
import { restartable, startReplicaSet } from '../support/replica-set.ts';
import { startShardedCluster } from '../support/sharded-cluster.ts';

/** Elections are short, so that many fit in a run. On a sharded cluster, `primary` gives the first shard. */
async function startDatabase(folder, defer, isSharded) {
  if (!isSharded) return startReplicaSet(folder, defer, 2_000);
  const sharded = await startShardedCluster(folder, defer);
  return {
    ...sharded,
    members: sharded.shards,
    primary: () => sharded.untilUp().then(() => sharded.shards[0]),
  };
}

/** Three MongoDB members or two shards, a Redis, two APIs and two workers, all on loopback. */
export async function startCluster(folder, defer, isSharded) {
  const { members, primary, router, uri } = await startDatabase(folder, defer, isSharded);
  const redisBinary = await findRedis(console.error);

  const redisPort = await freePort();
  let redisServer;
  const redis = {
    start: async () => (redisServer = await startRedis(redisBinary, join(folder, 'redis'), redisPort)),
    stop: () => redisServer.stop(),
  };
  await redis.start();
  defer(redis.stop);

  const env = {
    DATA_DIR: folder,
    MONGODB_URI: uri,
    REDIS_URL: `redis://127.0.0.1:${redisPort}`,
    RATE_LIMIT_PER_MINUTE: '1000000',
    LOG_LEVEL: 'warn',
    COMPANY_GSTIN: inventedGstin('KA', 9_999),
  };
  const runs = [];
  function service(command, port) {
    const args = command === 'worker' ? [command, '--health-port', String(port)] : [command];
    const each = Object.assign(
      restartable(() => runs[runs.push(launch(args, { ...env, PORT: String(port) })) - 1].child).start(),
      { url: `http://127.0.0.1:${port}` },
    );
    defer(each.stop);
    return each;
  }
  const apis = [];
  const workers = [];
  for (let pair = 0; pair < 2; pair++) {
    apis.push(service('serve', await freePort()));
    workers.push(service('worker', await freePort()));
  }
  await Promise.all([...apis, ...workers].map(({ url }) => untilReady(url)));
  if (isSharded) expect((await claimflow(['shard'], env)).code).to.equal(0);
  return {
    members,
    primary,
    router,
    redis,
    apis,
    workers,
    env,
    logs: () => runs.map(({ stdout, stderr }) => stdout + stderr).join(''),
  };
}
