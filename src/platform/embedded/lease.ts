import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../domain/refusal.ts';
import { PACKAGE_ROOT } from '../package.ts';
import { SetupError } from '../setup-error.ts';
import type { PrintNote } from './binaries.ts';
import { connectToHolder, openDataFolder } from './folder-lock.ts';
import { onMessage, send, type Needs, type ServerName, type Urls } from './protocol.ts';

export interface Lease {
  urls: Urls;
  /** If this was the last lease, the servers have stopped by the time this resolves. */
  release: () => Promise<void>;
}

/** Gives null if the supervisor went away before it answered. */
const ask = (socket: Socket, needs: Needs, printNote: PrintNote): Promise<Urls | null> =>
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
    send(socket, needs);
  });

async function reachSupervisor(
  folder: string,
  needs: Needs,
  printNote: PrintNote,
): Promise<{ socket: Socket; urls: Urls }> {
  for (let attempt = 0; attempt < 1200; attempt++) {
    const socket = await connectToHolder(folder);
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
  { isRedisOptional = false } = {},
): Promise<Lease> {
  if (needs.length === 0) return { urls: {}, release: () => Promise.resolve() };
  const folder = openDataFolder(dataDir);
  let held: Socket | null = null;
  let released = false;

  async function hold(): Promise<Urls> {
    const { socket, urls } = await reachSupervisor(folder, { needs, isRedisOptional }, printNote);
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
