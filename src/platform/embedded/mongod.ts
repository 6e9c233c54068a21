import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MongoClient } from 'mongodb';
import { MongoInstance } from 'mongodb-memory-server-core';
import { hasCode } from '../setup-error.ts';
import type { Binary } from './binaries.ts';
import { stopOrphan, type RunningServer } from './processes.ts';

const REPLICA_SET = 'claimflow';
// Recovery after a crash can take long on a large folder.
const START_TIMEOUT_MS = 300_000;
const ALREADY_INITIALIZED = 23;

async function becomePrimary(host: string): Promise<void> {
  const client = await MongoClient.connect(`mongodb://${host}/?directConnection=true`);
  try {
    const admin = client.db('admin');
    const config = { _id: REPLICA_SET, members: [{ _id: 0, host }] };
    const stored = await client.db('local').collection<typeof config>('system.replset').findOne();
    let configured = stored?.members[0]?.host === host;
    const deadline = Date.now() + START_TIMEOUT_MS;
    while (!(await admin.command({ hello: 1 })).isWritablePrimary) {
      await sleep(20);
      if (Date.now() > deadline) throw new Error('MongoDB did not become primary');
      if (configured) continue;
      // A folder that is opened on another port has no primary until its member's address is updated.
      const command = stored
        ? { replSetReconfig: { ...stored, ...config }, force: true }
        : { replSetInitiate: config };
      configured = await admin.command(command).then(
        () => true,
        (error: unknown) => hasCode(error, ALREADY_INITIALIZED),
      );
    }
  } finally {
    await client.close();
  }
}

export const stopOrphanedMongod = (dbPath: string): Promise<void> =>
  stopOrphan(join(dbPath, 'mongod.lock'), dbPath);

/** On Windows mongod has no Unix socket, and rejects the option that turns it off. */
export const platformArguments = (platform = process.platform): string[] =>
  platform === 'win32' ? [] : ['--nounixsocket'];

/** A persistent one-node replica set on loopback. */
export async function startMongod(
  { path, version }: Binary,
  dbPath: string,
  port: number,
): Promise<RunningServer> {
  await mkdir(dbPath, { recursive: true });
  const instance = await MongoInstance.create({
    binary: { systemBinary: path, version },
    instance: {
      port,
      dbPath,
      ip: '127.0.0.1',
      replSet: REPLICA_SET,
      storageEngine: 'wiredTiger',
      launchTimeout: START_TIMEOUT_MS,
      args: [...platformArguments(), '--oplogSize', '1024', '--quiet', '--slowms', '5000'],
    },
  });
  const ended = instance.mongodProcess ? once(instance.mongodProcess, 'close') : Promise.resolve();
  const server = {
    url: `mongodb://127.0.0.1:${port}/claimflow?directConnection=true`,
    ended,
    stop: () => instance.stop(),
  };
  try {
    await becomePrimary(`127.0.0.1:${port}`);
  } catch (error) {
    await server.stop();
    throw error;
  }
  return server;
}
