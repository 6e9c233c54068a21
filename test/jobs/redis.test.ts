import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect as connectTo, createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { expect } from 'chai';
import { Redis } from 'ioredis';
import { startWorker } from '../../jobs/worker.ts';
import { findRedis } from '../../src/platform/embedded/binaries.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { createRateLimiter } from '../../src/platform/rate-limiter.ts';
import { eventually } from '../support/client.ts';
import { claimflow, launch, scratchFolder } from '../support/commands.ts';
import { restartable } from '../support/replica-set.ts';
import { openRequest } from '../support/requests.ts';
import { needRedis } from '../support/servers.ts';
import { useService } from '../support/service.ts';

describe('the worker on Redis', () => {
  const t = useService();
  const stops = [];
  before(async function () {
    needRedis(this);
    await t.stopWorker();
  });
  afterEach(async () => {
    for (const stop of stops.splice(0).reverse()) await stop();
  });

  async function startRedis(...args) {
    const { path } = await findRedis(() => undefined);
    const port = await freePort();
    const options = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', ...args];
    stops.push(
      restartable(() => spawn(path, options, { cwd: scratchFolder(), stdio: 'ignore' })).start().stop,
    );
    const client = new Redis(port, '127.0.0.1', {
      password: args.includes('--requirepass') ? 'right' : undefined,
    }).on('error', () => undefined);
    stops.push(() => client.disconnect());
    await client.ping();
    return Object.assign(client, { port, url: `redis://127.0.0.1:${port}` });
  }
  const work = async (url) => stops.push((await startWorker(t.context, url)).stop);
  const dispatches = () => openRequest(t, ['lead']).then(t.caughtUp);

  it('follows a failover that leaves its old connections open', async () => {
    const [old, next] = [await startRedis(), await startRedis()];
    // This stands for the name or address that a hosted service moves to its new primary.
    let target = old;
    const endpoint = createServer((socket) => {
      const upstream = connectTo(target.port, '127.0.0.1');
      socket
        .on('error', () => upstream.destroy())
        .pipe(upstream.on('error', () => socket.destroy()))
        .pipe(socket);
    });
    await once(endpoint.listen(0, '127.0.0.1'), 'listening');
    stops.push(() => endpoint.close());
    await work(`redis://127.0.0.1:${endpoint.address().port}`);
    await dispatches();
    target = next;
    await old.replicaof('127.0.0.1', next.port);
    await dispatches();
  });

  it('works on a cluster of three, and counts the rate there', async () => {
    const nodes = [];
    for (const slots of [
      [0, 5_000],
      [5_001, 11_000],
      [11_001, 16_383],
    ]) {
      const busPort = await freePort();
      const node = await startRedis('--cluster-enabled', 'yes', '--cluster-port', String(busPort));
      await node.call('cluster', 'addslotsrange', ...slots);
      for (const other of nodes) await other.call('cluster', 'meet', '127.0.0.1', node.port, busPort);
      nodes.push(node);
    }
    for (const node of nodes)
      await eventually(async () => expect(await node.cluster('INFO')).to.include('cluster_state:ok'));
    await work(nodes[0].url);
    await dispatches();
    const limiter = createRateLimiter(100, nodes[1].url, 'limits');
    stops.push(limiter.close);
    await eventually(async () => {
      await limiter.charge('someone');
      expect((await Promise.all(nodes.map((node) => node.keys('limits:*')))).flat()).to.have.length(1);
    });
  });

  it('heals when eviction has left the data of a job that is on no list', async () => {
    const redis = await startRedis();
    await redis.hset(`${t.env.REDIS_PREFIX}:jobs:lost`, { name: 'dispatch-events' });
    await redis.set(`${t.env.REDIS_PREFIX}:jobs:de:dispatch-events-all`, 'lost');
    await work(redis.url);
    await dispatches();
    expect(
      await redis.zcard(`${t.env.REDIS_PREFIX}:jobs:completed`),
      'jobs kept for a dashboard',
    ).to.be.within(1, 200);
  });

  it('does not start with a wrong password, and warns of eviction', async () => {
    const { port } = await startRedis('--requirepass', 'right', '--maxmemory-policy', 'allkeys-lru');
    const withPassword = (password) => ({ ...t.env, REDIS_URL: `redis://${password}127.0.0.1:${port}` });
    for (const password of [':wrong@', '']) {
      const { code, stdout, stderr } = await claimflow(['worker'], withPassword(password));
      expect([code, stdout]).to.deep.equal([1, '']);
      expect(stderr).to.include('refuses its user or password');
    }
    const worker = launch(['worker'], withPassword(':right@'));
    stops.push(worker.stop);
    await eventually(() => expect(worker.stdout).to.include('noeviction').and.include('ready'));
  });

  it("sends the host's name when it starts TLS", async () => {
    const names = [];
    const server = createTlsServer({
      SNICallback: (name, done) => done(new Error(`Seen ${names.push(name)}`)),
    });
    await once(server.listen(0, 'localhost'), 'listening');
    stops.push(() => server.close());
    await work(`rediss://localhost:${server.address().port}`);
    await eventually(() => expect(names).to.include('localhost'));
  });
});
