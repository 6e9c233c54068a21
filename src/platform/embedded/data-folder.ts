import { existsSync } from 'node:fs';
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** The content of `servers.json`. Ports are kept, so that running processes find a restarted server again. */
export interface ServerRecord {
  mongodbPort?: number;
  mongodbRelease?: string;
  redisPort?: number;
  /** Set once an upgraded copy has passed `verify`, until it has taken the place of the old files. */
  isCopyVerified?: true;
}

export const mongoFolder = (dataDir: string): string => join(dataDir, 'mongodb');

/** An upgrade builds its copy of the database here. */
export const copyFolder = (dataDir: string): string => join(dataDir, 'upgraded-mongodb');

const recordPath = (dataDir: string): string => join(dataDir, 'servers.json');

export const readRecord = async (dataDir: string): Promise<ServerRecord> =>
  existsSync(recordPath(dataDir))
    ? (JSON.parse(await readFile(recordPath(dataDir), 'utf8')) as ServerRecord)
    : {};

export async function writeRecord(dataDir: string, record: ServerRecord): Promise<void> {
  const draft = `${recordPath(dataDir)}.new`;
  await writeFile(draft, JSON.stringify(record), { flush: true });
  await rename(draft, recordPath(dataDir));
}

/** Puts a verified copy in the place of the old files. It can be killed at any point and run again. */
export async function finishUpgrade(dataDir: string): Promise<void> {
  const { isCopyVerified, ...record } = await readRecord(dataDir);
  if (!isCopyVerified) return;
  if (existsSync(copyFolder(dataDir))) {
    await rm(mongoFolder(dataDir), { recursive: true, force: true });
    await rename(copyFolder(dataDir), mongoFolder(dataDir));
  }
  await writeRecord(dataDir, record);
}
