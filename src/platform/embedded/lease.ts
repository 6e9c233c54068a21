import { spawn } from 'node:child_process';
import { mkdir, realpath } from 'node:fs/promises';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../domain/refusal.ts';
import { PACKAGE_ROOT } from '../package.ts';
import { SetupError } from '../setup-error.ts';
import type { PrintNote } from './binaries.ts';
import { supervisorAddress, onMessage, send, type ServerName, type Urls } from './protocol.ts';

export interface Lease {
  urls: Urls;
  /** If this was the last lease, the servers have stopped when this settles. */
  release: () => Promise<void>;
}

const dial = (folder: string): Promise<Socket | null> =>
  new Promise((resolve) => {
    const socket = connect(supervisorAddress(folder), () => resolve(socket)).on('error', () => resolve(null));
  });

/** Null if the keeper went away before it answered. */
const ask = (socket: Socket, needs: ServerName[], printNote: PrintNote): Promise<Urls | null> =>
  new Promise((resolve, reject) => {
    socket.on('close', () => resolve(null));
    onMessage(socket, (message) => {
      if ('note' in message) printNote(message.note);
      if ('urls' in message) resolve(message.urls);
      if ('error' in message) {
        reject(new SetupError(message.error));
        socket.end();
      }
    });
    send(socket, { needs });
  });

async function reachSupervisor(
  folder: string,
  needs: ServerName[],
  printNote: PrintNote,
): Promise<{ socket: Socket; urls: Urls }> {
  for (let attempt = 0; attempt < 1200; attempt++) {
    const socket = await dial(folder);
    const urls = socket && (await ask(socket, needs, printNote));
    if (socket && urls) return { socket, urls };
    if (attempt % 80 === 0)
      spawn(process.execPath, [join(PACKAGE_ROOT, 'dist', 'supervisor.js'), folder], {
        detached: true,
        stdio: 'ignore',
      }).unref();
    await sleep(25);
  }
  throw new SetupError(`The embedded servers of ${folder} did not start.`);
}

/** Starts a data folder's embedded servers, or joins them if they are running. */
export async function leaseServers(
  dataDir: string,
  needs: ServerName[],
  printNote: PrintNote,
): Promise<Lease> {
  if (needs.length === 0) return { urls: {}, release: () => Promise.resolve() };
  await mkdir(dataDir, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    throw new SetupError(`DATA_DIR cannot be used: ${messageOf(error)}`);
  });
  const folder = await realpath(dataDir);
  let held: Socket | null = null;
  let released = false;

  async function hold(): Promise<Urls> {
    const { socket, urls } = await reachSupervisor(folder, needs, printNote);
    held = socket.on('close', () => {
      held = null;
      if (!released) hold().catch((error: unknown) => printNote(messageOf(error)));
    });
    return urls;
  }

  return {
    urls: await hold(),
    release: () =>
      new Promise((resolve) => {
        released = true;
        if (held)
          send(
            held.on('close', () => resolve()),
            { release: true },
          );
        else resolve();
      }),
  };
}
