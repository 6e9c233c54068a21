// MongoDB cannot open the files of a release that is two steps behind. So an upgrade runs the old release
// and the supported one side by side, and copies the data across. The old files are only read.
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '../setup-error.ts';
import { findMongodOfRelease, SUPPORTED_RELEASE, type Binary, type PrintNote } from './binaries.ts';
import { copyFolder, finishUpgrade, mongoFolder, readRecord, writeRecord } from './data-folder.ts';
import { openDataFolder, takeLock } from './folder-lock.ts';
import { startMongod, stopOrphanedMongod } from './mongod.ts';
import { freePort, type RunningServer } from './processes.ts';
import { onMessage, send } from './protocol.ts';

/** Copies the data and checks the copy. It must throw if the copy is not to be used. */
export type CopyAndVerify = (oldUri: string, newUri: string) => Promise<void>;

/** The servers outlive a killed process by two seconds, and then take a moment to stop. */
const WAIT_FOR_LOCK_MS = 5_000;

async function withFolderLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const server = createServer((client) => {
    const error = 'The database is being upgraded. Try again when claimflow upgrade-database has finished.';
    onMessage(client, () => send(client, { error }));
  });
  const giveUpAt = Date.now() + WAIT_FOR_LOCK_MS;
  while (!(await takeLock(server, folder))) {
    if (Date.now() > giveUpAt)
      throw new SetupError(
        `Another Claimflow process is using ${folder}. Stop it first; nothing was changed.`,
      );
    await sleep(100);
  }
  try {
    return await work();
  } finally {
    server.close();
  }
}

async function makeVerifiedCopy(
  folder: string,
  oldRelease: string,
  copyAndVerify: CopyAndVerify,
  printNote: PrintNote,
): Promise<void> {
  const oldBinary = await findMongodOfRelease(oldRelease, printNote);
  const newBinary = await findMongodOfRelease(SUPPORTED_RELEASE, printNote);
  const running: RunningServer[] = [];
  const start = async (binary: Binary, dbPath: string): Promise<string> => {
    const server = await startMongod(binary, dbPath, await freePort());
    running.push(server);
    return server.url;
  };
  try {
    await copyAndVerify(
      await start(oldBinary, mongoFolder(folder)),
      await start(newBinary, copyFolder(folder)),
    );
  } finally {
    await Promise.all(running.map((server) => server.stop()));
  }
}

/** Moves a folder to the supported release, if it has an older one. Gives the release that it had. */
export function upgradeFolder(
  dataDir: string,
  copyAndVerify: CopyAndVerify,
  printNote: PrintNote,
): Promise<string> {
  if (!existsSync(dataDir)) throw new SetupError(`${dataDir} holds no embedded database.`);
  const folder = openDataFolder(dataDir);
  const discardCopy = (): Promise<void> => rm(copyFolder(folder), { recursive: true, force: true });
  return withFolderLock(folder, async () => {
    await stopOrphanedMongod(mongoFolder(folder));
    await stopOrphanedMongod(copyFolder(folder));
    await finishUpgrade(folder);
    // A copy that is still here was never verified, because its upgrade was killed.
    await discardCopy();
    const record = await readRecord(folder);
    const release = record.mongodbRelease;
    if (release === undefined) throw new SetupError(`${dataDir} holds no embedded database.`);
    if (parseFloat(release) >= parseFloat(SUPPORTED_RELEASE)) return release;

    try {
      await makeVerifiedCopy(folder, release, copyAndVerify, printNote);
    } catch (error) {
      await discardCopy();
      throw error;
    }
    // This one write commits the upgrade. Whoever opens the folder next finishes it, should this process die.
    await writeRecord(folder, { ...record, mongodbRelease: SUPPORTED_RELEASE, isCopyVerified: true });
    await finishUpgrade(folder);
    return release;
  });
}
