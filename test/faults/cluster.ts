import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { MongoClient } from 'mongodb';
import { findMongod, findRedis } from '../../src/platform/embedded/binaries.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { startRedis } from '../../src/platform/embedded/redis-server.ts';
import { eventually } from '../support/client.ts';
import { launch, untilReady } from '../support/commands.ts';

/** A process that can be killed and started again. */
function restartable(start) {
  let child, ended;
  return {
    start() {
      child = start();
      ended = once(child, 'exit').then(([code]) => code);
      return this;
    },
    signal: (name) => child.kill(name),
    stop(name = 'SIGKILL') {
      child.kill(name);
      return ended;
    },
  };
}

async function commandOn(host, command) {
  const client = new MongoClient(`mongodb://${host}/?directConnection=true`, {
    serverSelectionTimeoutMS: 1_000,
  });
  return client
    .db('admin')
    .command(command)
    .finally(() => client.close());
}

/** Three MongoDB members, a Redis, two APIs and two workers, all on loopback. */
export async function startCluster(folder, defer) {
  const mongod = await findMongod(undefined, console.error);
  const redisBinary = await findRedis(console.error);
  const members = [];
  for (const name of ['a', 'b', 'c']) {
    const port = await freePort();
    const dbPath = join(folder, name);
    mkdirSync(dbPath);
    const args = [
      '--replSet',
      'faults',
      '--bind_ip',
      '127.0.0.1',
      '--port',
      String(port),
      '--dbpath',
      dbPath,
      '--nounixsocket',
      '--oplogSize',
      '512',
      '--wiredTigerCacheSizeGB',
      '0.5',
    ];
    members.push(
      Object.assign(restartable(() => spawn(mongod.path, args, { stdio: 'ignore' })).start(), {
        host: `127.0.0.1:${port}`,
      }),
    );
    defer(members.at(-1).stop);
    await eventually(() => commandOn(members.at(-1).host, { ping: 1 }));
  }
  // Short elections, so that many fit in a run.
  const settings = { electionTimeoutMillis: 2_000, heartbeatIntervalMillis: 400 };
  await commandOn(members[0].host, {
    replSetInitiate: { _id: 'faults', members: members.map(({ host }, _id) => ({ _id, host })), settings },
  });

  /** Waits until all three are up and one leads. */
  const primary = () =>
    eventually(async () => {
      const hellos = await Promise.all(members.map(({ host }) => commandOn(host, { hello: 1 })));
      expect(hellos.filter(({ secondary }) => secondary)).to.have.length(2);
      return (
        members[hellos.findIndex(({ isWritablePrimary }) => isWritablePrimary)] ?? expect.fail('no primary')
      );
    }, 120_000);
  await primary();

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
    MONGODB_URI: `mongodb://${members.map(({ host }) => host).join()}/claimflow?replicaSet=faults`,
    REDIS_URL: `redis://127.0.0.1:${redisPort}`,
    RATE_LIMIT_PER_MINUTE: '1000000',
    LOG_LEVEL: 'warn',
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
  return {
    members,
    primary,
    redis,
    apis,
    workers,
    env,
    logs: () => runs.map(({ stdout, stderr }) => stdout + stderr).join(''),
  };
}
