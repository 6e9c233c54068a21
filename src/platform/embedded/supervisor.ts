// The keeper is a process of its own that runs one data folder's servers for as long as any Claimflow
// process holds a connection to it. So service and scripts can come and go, or be killed, in any order.
import { rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../domain/refusal.ts';
import { keyedMutex } from '../keyed-mutex.ts';
import { startServer } from './folder-servers.ts';
import type { RunningServer } from './processes.ts';
import { supervisorAddress, onMessage, send, type ServerName, type Urls } from './protocol.ts';

/** How long the servers outlive a killed client, so that an immediate restart finds them running. */
const GRACE_MS = 2_000;

const dataDir = process.argv[2] ?? '';
const address = supervisorAddress(dataDir);
const clients = new Set<Socket>();
const servers = new Map<ServerName, RunningServer>();
const withLock = keyedMutex();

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
      await withLock('servers', () => ensure(name)).catch(() => sleep(1000));
  });
  return server.url;
}

async function serve(client: Socket, needs: ServerName[]): Promise<void> {
  try {
    const urls: Urls = {};
    for (const name of needs) urls[name] = await ensure(name);
    send(client, { urls });
  } catch (error) {
    send(client, { error: messageOf(error) });
  }
}

const stopIfUnused = (): Promise<void> =>
  withLock('servers', async () => {
    if (clients.size > 0) return;
    const running = [...servers.values()];
    servers.clear();
    await Promise.allSettled(running.map((server) => server.stop()));
    if (clients.size === 0) process.exit(0);
  });

const listener = createServer((client) => {
  clients.add(client);
  onMessage(client, (message) => {
    if ('needs' in message) void withLock('servers', () => serve(client, message.needs));
    else {
      clients.delete(client);
      void stopIfUnused().then(() => client.end());
    }
  });
  client.on('close', () => {
    if (clients.delete(client)) setTimeout(() => void stopIfUnused(), GRACE_MS);
  });
});

// Either another keeper got here first, or a killed one left its socket file.
listener.on('error', () => {
  connect(address, () => process.exit(0)).on('error', () => {
    if (address.endsWith('.sock')) rmSync(address, { force: true });
    process.exit(1);
  });
});
listener.listen(address);
setTimeout(() => void stopIfUnused(), 10_000);
// A service manager signals every process at once. The servers must outlast the service's last writes.
process.on('SIGTERM', () => void stopIfUnused());
