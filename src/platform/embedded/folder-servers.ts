import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findMongod, findRedis, releaseOf, type PrintNote } from './binaries.ts';
import { finishUpgrade, mongoFolder, readRecord, writeRecord } from './data-folder.ts';
import { startMongod, stopOrphanedMongod } from './mongod.ts';
import { freePort, stopOrphan, type RunningServer } from './processes.ts';
import type { ServerName } from './protocol.ts';
import { startRedis } from './redis-server.ts';

async function startFolderMongod(dataDir: string, printNote: PrintNote): Promise<RunningServer> {
  await finishUpgrade(dataDir);
  const record = await readRecord(dataDir);
  const binary = await findMongod(record.mongodbRelease, printNote);
  await stopOrphanedMongod(mongoFolder(dataDir));
  const mongodbPort = await freePort(record.mongodbPort);
  // A new folder's release is recorded first, so that a kill cannot leave files whose release is unknown.
  const updated = { ...record, mongodbPort, mongodbRelease: releaseOf(binary.version) };
  if (!existsSync(mongoFolder(dataDir))) await writeRecord(dataDir, updated);
  const server = await startMongod(binary, mongoFolder(dataDir), mongodbPort);
  await writeRecord(dataDir, updated);
  return server;
}

async function startFolderRedis(dataDir: string, printNote: PrintNote): Promise<RunningServer> {
  const record = await readRecord(dataDir);
  const folder = join(dataDir, 'redis');
  const binary = await findRedis(printNote);
  await stopOrphan(join(folder, 'redis.pid'), folder);
  const redisPort = await freePort(record.redisPort);
  const server = await startRedis(binary, folder, redisPort);
  await writeRecord(dataDir, { ...record, redisPort });
  return server;
}

/** The caller must hold the folder's lock. */
export const startServer = (
  name: ServerName,
  dataDir: string,
  printNote: PrintNote,
): Promise<RunningServer> =>
  name === 'mongodb' ? startFolderMongod(dataDir, printNote) : startFolderRedis(dataDir, printNote);
