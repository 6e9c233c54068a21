import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { findMongod, findRedis, releaseOf, type PrintNote } from './binaries.ts';
import { mongoFolder, startMongod } from './mongod.ts';
import { freePort, stopOrphan, type RunningServer } from './processes.ts';
import type { ServerName } from './protocol.ts';
import { startRedis } from './redis-server.ts';

/** Ports are kept, so that running processes find a restarted server where it was. */
interface ServerRecord {
  mongodbPort?: number;
  mongodbRelease?: string;
  redisPort?: number;
}

export async function startServer(
  name: ServerName,
  dataDir: string,
  printNote: PrintNote,
): Promise<RunningServer> {
  const recordPath = join(dataDir, 'servers.json');
  const record = JSON.parse(await readFile(recordPath, 'utf8').catch(() => '{}')) as ServerRecord;
  let server: RunningServer;
  if (name === 'mongodb') {
    const folder = mongoFolder(dataDir);
    const binary = await findMongod(record.mongodbRelease, printNote);
    await stopOrphan(join(folder, 'mongod.lock'), folder);
    Object.assign(record, {
      mongodbPort: await freePort(record.mongodbPort),
      mongodbRelease: releaseOf(binary.version),
    });
    server = await startMongod(binary, folder, record.mongodbPort ?? 0);
  } else {
    const folder = join(dataDir, 'redis');
    const binary = await findRedis(printNote);
    await stopOrphan(join(folder, 'redis.pid'), folder);
    record.redisPort = await freePort(record.redisPort);
    server = await startRedis(binary, folder, record.redisPort);
  }
  await writeFile(`${recordPath}.new`, JSON.stringify(record), { flush: true });
  await rename(`${recordPath}.new`, recordPath);
  return server;
}
