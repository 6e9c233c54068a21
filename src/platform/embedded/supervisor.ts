// The supervisor is a process of its own. It runs one data folder's servers for as long as any Claimflow
// process is connected to it, so the service and scripts can start, stop or be killed in any order.
import { createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../domain/refusal.ts';
import { takingTurns } from '../turns.ts';
import { NoServerFound } from './binaries.ts';
import { takeLock } from './folder-lock.ts';
import { startServer } from './folder-servers.ts';
import type { RunningServer } from './processes.ts';
import { onMessage, send, type Needs, type ServerName, type Urls } from './protocol.ts';

/** How long the servers outlive a killed client, so that an immediate restart finds them running. */
const GRACE_MS = 2_000;

const dataDir = process.argv[2] ?? '';

const clients = new Set<Socket>();
const servers = new Map<ServerName, RunningServer>();
const inTurn = takingTurns();

async function ensure(name: ServerName): Promise<string> {
  const running = servers.get(name);
  if (running) return running.url;
  const server = await startServer(name, dataDir, (note) =>
    clients.forEach((client) => send(client, { note })),
  );
  servers.set(name, server);
  void server.ended.then(async () => {
    if (servers.get(name) !== server) return;
    servers.delete(name);
    while (clients.size > 0 && !servers.has(name))
      await inTurn('servers', () => ensure(name)).catch(() => sleep(1000));
  });
  return server.url;
}

async function serve(client: Socket, { needs, isRedisOptional }: Needs): Promise<void> {
  try {
    const urls: Urls = {};
    for (const name of needs) {
      try {
        urls[name] = await ensure(name);
      } catch (error) {
        // A program that the operator named must work, so its failure is never passed over.
        const mayGoWithout = name === 'redis' && isRedisOptional && !process.env.REDIS_BINARY;
        if (!(mayGoWithout && error instanceof NoServerFound)) throw error;
        send(client, { note: error.message });
      }
    }
    send(client, { urls });
  } catch (error) {
    send(client, { error: messageOf(error) });
  }
}

const stopIfUnused = (): Promise<void> =>
  inTurn('servers', async () => {
    if (clients.size > 0) return;
    const running = [...servers.values()];
    servers.clear();
    await Promise.allSettled(running.map((server) => server.stop()));
    if (clients.size === 0) process.exit(0);
  });

const listener = createServer((client) => {
  clients.add(client);
  onMessage(client, (message) => {
    if ('needs' in message) void inTurn('servers', () => serve(client, message));
    else {
      clients.delete(client);
      void stopIfUnused().then(() => client.end());
    }
  });
  client.on('close', () => {
    if (clients.delete(client)) setTimeout(() => void stopIfUnused(), GRACE_MS);
  });
});

if (!(await takeLock(listener, dataDir))) process.exit(0);
setTimeout(() => void stopIfUnused(), 10_000);
// A service manager signals every process at once. The servers must keep running until the service has made
// its last writes.
process.on('SIGTERM', () => void stopIfUnused());
