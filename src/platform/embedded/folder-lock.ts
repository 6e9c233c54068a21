// A data folder's lock is a socket. Only one process can listen on it, and it is free again when that
// process ends, however it ends. Other processes connect to it to reach the holder.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { connect, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../domain/refusal.ts';
import { hasCode, SetupError } from '../setup-error.ts';

const SOCKET_FILE = 'lock.sock';

/** macOS allows 104 bytes in the path of a socket. */
const MAX_SOCKET_PATH_BYTES = 100;

/**
 * If the folder's path is too long for a socket, this gives a short symbolic link to the folder. The socket itself
 * is still in the folder, so every process finds the same one.
 */
function shortPathTo(folder: string, name: string): string {
  if (Buffer.byteLength(join(folder, SOCKET_FILE)) <= MAX_SOCKET_PATH_BYTES) return folder;
  const link = join(tmpdir(), name);
  try {
    symlinkSync(folder, link);
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error;
  }
  if (realpathSync(link) !== folder) throw new SetupError(`${link} is in the way. Remove it.`);
  return link;
}

/** Every process gets the same lock for a folder, whatever its user or TMPDIR. */
function lockAddress(realDataDir: string): string {
  const name = `claimflow-${createHash('sha256').update(realDataDir).digest('hex').slice(0, 24)}`;
  if (process.platform === 'linux') return `\0${name}`;
  if (process.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  return join(shortPathTo(realDataDir, name), SOCKET_FILE);
}

/** Makes the folder if it is missing, and gives its real path. */
export function openDataFolder(dataDir: string): string {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    return realpathSync(dataDir);
  } catch (error) {
    throw new SetupError(`DATA_DIR cannot be used: ${messageOf(error)}`);
  }
}

/** Gives null if nobody holds the lock. */
export const connectToHolder = (realDataDir: string): Promise<Socket | null> =>
  new Promise((resolve) => {
    const socket = connect(lockAddress(realDataDir), () => resolve(socket)).on('error', () => resolve(null));
  });

/** Makes `server` listen on the lock. Gives false if another process holds it. */
export async function takeLock(server: Server, realDataDir: string): Promise<boolean> {
  const address = lockAddress(realDataDir);
  const listen = (): Promise<boolean> =>
    once(server.listen(address), 'listening').then(
      () => true,
      (error: unknown) => {
        if (hasCode(error, 'EADDRINUSE')) return false;
        throw error;
      },
    );
  if (await listen()) return true;
  if (!address.endsWith(SOCKET_FILE)) return false;
  const holder = await connectToHolder(realDataDir);
  holder?.destroy();
  if (holder) return false;
  // A killed holder has left its socket file behind.
  rmSync(address, { force: true });
  return listen();
}
