import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { MongoClient } from 'mongodb';
import { findMongod } from '../../src/platform/embedded/binaries.ts';
import { platformArguments } from '../../src/platform/embedded/mongod.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { eventually } from './client.ts';

/** A process that can be killed and started again. */
export function restartable(start) {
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

export async function commandOn(host, command) {
  const client = new MongoClient(`mongodb://${host}/?directConnection=true`, {
    serverSelectionTimeoutMS: 1_000,
  });
  return client
    .db('admin')
    .command(command)
    .finally(() => client.close());
}

/** Starts three MongoDB members on loopback. `defer` is given a function that stops each. */
export async function startReplicaSet(folder, defer, electionTimeoutMillis) {
  const mongod = await findMongod(undefined, console.error);
  const members = [];
  for (const name of ['a', 'b', 'c']) {
    const port = String(await freePort());
    const dbPath = join(folder, name);
    mkdirSync(dbPath);
    const options = {
      replSet: 'test',
      bind_ip: '127.0.0.1',
      port,
      dbpath: dbPath,
      oplogSize: '512',
      wiredTigerCacheSizeGB: '0.5',
      setParameter: 'enableTestCommands=1',
    };
    const args = [
      ...Object.entries(options).flatMap(([option, value]) => [`--${option}`, value]),
      ...platformArguments(),
    ];
    const host = `127.0.0.1:${port}`;
    const member = Object.assign(restartable(() => spawn(mongod.path, args, { stdio: 'ignore' })).start(), {
      host,
      command: (command) => commandOn(host, command),
    });
    members.push(member);
    defer(member.stop);
    await eventually(() => member.command({ ping: 1 }));
  }
  await members[0].command({
    replSetInitiate: {
      _id: 'test',
      members: members.map(({ host }, _id) => ({ _id, host })),
      settings: { electionTimeoutMillis, heartbeatIntervalMillis: 400 },
    },
  });

  // Otherwise the first election would wait for the whole timeout.
  await eventually(() => members[0].command({ replSetStepUp: 1 }), 120_000);

  /** Waits until all three are up and one of them is the primary. */
  const primary = () =>
    eventually(async () => {
      const hellos = await Promise.all(members.map((member) => member.command({ hello: 1 })));
      expect(hellos.filter(({ secondary }) => secondary)).to.have.length(2);
      return (
        members[hellos.findIndex(({ isWritablePrimary }) => isWritablePrimary)] ?? expect.fail('no primary')
      );
    }, 120_000);
  await primary();
  return {
    members,
    primary,
    uri: `mongodb://${members.map(({ host }) => host).join()}/claimflow?replicaSet=test`,
  };
}
