import { spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { Long, MinKey } from 'mongodb';
import { findMongod } from '../../src/platform/embedded/binaries.ts';
import { platformArguments } from '../../src/platform/embedded/mongod.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { eventually } from './client.ts';
import { commandOn, restartable } from './replica-set.ts';

/** Starts a config server, one-node shards and a router on loopback. `defer` is given a function that stops each. */
export async function startShardedCluster(folder, defer, shardCount = 2) {
  const mongod = await findMongod(undefined, console.error);
  async function server(program, options, ...flags) {
    const port = await freePort();
    const args = [
      ...Object.entries({ bind_ip: '127.0.0.1', port, ...options }).map(
        ([option, value]) => `--${option}=${value}`,
      ),
      ...flags,
      ...platformArguments(),
    ];
    const host = `127.0.0.1:${port}`;
    const each = Object.assign(restartable(() => spawn(program, args, { stdio: 'ignore' })).start(), {
      host,
      command: (command) => commandOn(host, command),
    });
    defer(each.stop);
    await eventually(() => each.command({ ping: 1 }));
    return each;
  }
  async function replicaSet(name, role) {
    mkdirSync(join(folder, name), { recursive: true });
    const options = { replSet: name, dbpath: join(folder, name), oplogSize: 512, wiredTigerCacheSizeGB: 1 };
    // An idle shard then tells its time each second and not each ten, which a backup waits for.
    const member = await server(
      mongod.path,
      options,
      `--${role}`,
      '--setParameter=periodicNoopIntervalSecs=1',
      '--setParameter=orphanCleanupDelaySecs=5',
    );
    await member.command({
      replSetInitiate: {
        _id: name,
        configsvr: role === 'configsvr',
        members: [{ _id: 0, host: member.host }],
      },
    });
    return Object.assign(member, { name });
  }
  const [config, ...shards] = await Promise.all([
    replicaSet('config', 'configsvr'),
    ...Array.from({ length: shardCount }, (_shard, index) => replicaSet(`shard${index}`, 'shardsvr')),
  ]);
  const isUp = (member) =>
    eventually(
      async () => expect((await member.command({ hello: 1 })).isWritablePrimary).to.equal(true),
      120_000,
    );
  await Promise.all([config, ...shards].map(isUp));
  const router = await server(join(dirname(mongod.path), 'mongos'), { configdb: `config/${config.host}` });
  for (const { name, host } of shards) await router.command({ addShard: `${name}/${host}`, name });
  return {
    shards,
    router,
    untilUp: () => Promise.all([...shards, router].map(isUp)),
    uri: `mongodb://${router.host}/claimflow?retryWrites=true`,
  };
}

/** Moves half of the hashes of a collection, or what a chunk holds of them, to a shard. */
export const moveChunk = (router, namespace, key, half, toShard) =>
  router.command({ moveRange: namespace, min: { [key]: half === 0 ? new MinKey() : Long.ZERO }, toShard });
