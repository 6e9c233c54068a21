import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { setImmediate as nextPass } from 'node:timers/promises';
import { messageOf } from '../../domain/refusal.ts';
import { localUrl, type Config } from '../../platform/config.ts';
import { hasCode, SetupError } from '../../platform/setup-error.ts';
import { problem } from '../routing/problem.ts';

export interface Listener {
  url: string;
  serve: (handler: RequestListener) => void;
  /** Stops listening, and resolves once the requests in flight are answered. */
  drain: () => Promise<void>;
}

const starting: RequestListener = (request, response) => {
  const isAlive = request.url === '/healthz';
  response.writeHead(
    isAlive ? 200 : 503,
    isAlive
      ? { 'content-type': 'application/json' }
      : { 'content-type': 'application/problem+json', 'retry-after': '1' },
  );
  response.end(
    JSON.stringify(isAlive ? { status: 'ok' } : problem(503, 'STARTING', 'The service is starting.')),
  );
};

async function drain(server: Server, sockets: Set<Socket>): Promise<void> {
  const closed = once(server.close(), 'close');
  // Browsers and pools open connections before they need them, and Node does not count those as idle.
  for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  const closing = setInterval(() => server.closeIdleConnections(), 20);
  await closed;
  clearInterval(closing);
}

let connections = 0;
let lastConnectionAt = 0;
const LONGEST_ACCEPTING_MS = 250;

/**
 * Node accepts only one connection in each pass of its event loop, and under load a pass is long. A crowd would then
 * wait in the kernel's queue, where nobody can refuse it, and health checks would wait behind it. So while
 * connections keep coming, a call lets them in before it begins its work.
 */
export async function acceptWaitingConnections(): Promise<void> {
  const startedAt = performance.now();
  if (startedAt - lastConnectionAt > LONGEST_ACCEPTING_MS) return;
  // This call is in the middle of a pass. Only a whole pass without a new connection shows that none is waiting.
  await nextPass();
  for (let seen = -1; seen !== connections && performance.now() - startedAt < LONGEST_ACCEPTING_MS;) {
    seen = connections;
    await nextPass();
  }
}

/** The kernel's queue of connections. One that finds it full is tried again only after a second or more. */
const BACKLOG = 4_096;

/** Takes the port before anything slow starts, so that a busy one is reported at once. */
export async function listen({ HOST, PORT }: Pick<Config, 'HOST' | 'PORT'>): Promise<Listener> {
  let handler = starting;
  const server = createServer({ keepAliveTimeout: 65_000 }, (request, response) => {
    if (!server.listening) response.setHeader('connection', 'close');
    handler(request, response);
  });
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    connections++;
    lastConnectionAt = performance.now();
    sockets.add(socket.on('close', () => sockets.delete(socket)));
  });
  await once(server.listen(PORT, HOST, BACKLOG), 'listening').catch((error: unknown) => {
    const advice = hasCode(error, 'EADDRINUSE')
      ? 'is in use. Stop what is using it, or set PORT to another, such as PORT=3001'
      : `cannot be used: ${messageOf(error)}`;
    throw new SetupError(`Port ${PORT} on ${HOST} ${advice}.`);
  });
  return {
    url: localUrl(HOST, (server.address() as AddressInfo).port),
    serve: (given) => (handler = given),
    drain: () => drain(server, sockets),
  };
}
