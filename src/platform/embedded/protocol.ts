import { createHash } from 'node:crypto';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

export type ServerName = 'mongodb' | 'redis';
export type Urls = Partial<Record<ServerName, string>>;

export type ToSupervisor = { needs: ServerName[] } | { release: true };
export type FromSupervisor = { note: string } | { urls: Urls } | { error: string };

/** Only one process can listen here, which makes the address the folder's lock. It vanishes with its owner. */
export function supervisorAddress(realDataDir: string): string {
  const name = `claimflow-${createHash('sha256').update(realDataDir).digest('hex').slice(0, 24)}`;
  if (process.platform === 'linux') return `\0${name}`;
  return process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : join(tmpdir(), `${name}.sock`);
}

export function send(socket: Socket, message: ToSupervisor | FromSupervisor): void {
  if (socket.writable) socket.write(`${JSON.stringify(message)}\n`);
}

export function onMessage(socket: Socket, handle: (message: ToSupervisor | FromSupervisor) => void): void {
  socket.on('error', () => undefined);
  createInterface({ input: socket })
    .on('error', () => undefined)
    .on('line', (line) => {
      try {
        handle(JSON.parse(line) as ToSupervisor | FromSupervisor);
      } catch {
        socket.destroy();
      }
    });
}
