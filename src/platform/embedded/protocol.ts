import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';

export type ServerName = 'mongodb' | 'redis';
export type Urls = Partial<Record<ServerName, string>>;

export interface Needs {
  needs: ServerName[];
  /** If no Redis can be found, the answer has no URL for it and is not an error. */
  isRedisOptional?: boolean;
}

export type ToSupervisor = Needs | { release: true };
export type FromSupervisor = { note: string } | { urls: Urls } | { error: string };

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
