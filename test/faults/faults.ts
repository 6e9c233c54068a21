import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { eventually } from '../support/client.ts';
import { untilReady } from '../support/commands.ts';
import { moveChunk } from '../support/sharded-cluster.ts';

async function killAndRestart(service, random) {
  await service.stop('SIGKILL');
  await sleep(random.integer(200, 1_500));
  await untilReady(service.start().url);
}

/** Each fault breaks something under load, and ends when that works again. */
export const FAULTS = {
  'SIGKILL of the primary': async ({ primary }, { random }) => {
    const member = await primary();
    await member.stop('SIGKILL');
    await sleep(random.integer(1_000, 5_000));
    member.start();
    await primary();
  },
  'SIGKILL of an API': ({ apis }, { random }) => killAndRestart(random.pick(apis), random),
  'SIGKILL of a worker': ({ workers }, { random }) => killAndRestart(random.pick(workers), random),
  'Redis stopped and emptied': async ({ redis }, { counts, isStale }) => {
    await redis.stop();
    const before = counts.commands;
    await eventually(
      () => expect(counts.commands, 'commands without Redis').to.be.above(before + 50),
      60_000,
    );
    expect(await isStale(), 'stale without Redis').to.equal(true);
    await redis.start();
  },
};

async function killAndAwait(server, { primary }, random) {
  await server.stop('SIGKILL');
  await sleep(random.integer(500, 3_000));
  server.start();
  await primary();
}

export const SHARDED_FAULTS = {
  'SIGKILL of a shard': (cluster, { random }) => killAndAwait(random.pick(cluster.members), cluster, random),
  'SIGKILL of the router': (cluster, { random }) => killAndAwait(cluster.router, cluster, random),
  ...Object.fromEntries(Object.entries(FAULTS).slice(1)),
};

const MOVED = Object.entries({
  dealer_claims: '_id',
  workflow_requests: '_id',
  activities: 'requestId',
  notifications: 'userId',
  idempotency_receipts: '_id',
  request_numbers: '_id',
});

/** Keeps moving chunks between the shards. A move that a fault cuts off is not counted. */
export async function moveChunksUntil(isOver, { router, members }, random) {
  let moves = 0;
  const shardOf = new Map();
  while (!isOver()) {
    const [name, key] = random.pick(MOVED);
    const half = random.integer(0, 1);
    const last = shardOf.get(name + half);
    const { name: target } = members.find((member) => member.name !== last);
    const hasMoved = await moveChunk(router, `claimflow.${name}`, key, half, target).then(
      () => true,
      () => false,
    );
    if (hasMoved) shardOf.set(name + half, target);
    if (hasMoved && last) moves++;
    await sleep(300);
  }
  return moves;
}

/** Gives the longest that an API took to say 503. */
async function whileAllDown({ apis, primary }, token, breakAll, mendAll) {
  const attempt = async ({ url }, method) => {
    const startedAt = performance.now();
    const { status, headers } = await fetch(
      `${url}/api/v1/${method === 'GET' ? 'workflows' : 'notifications/read-all'}`,
      { method, headers: { authorization: `Bearer ${token}` } },
    );
    return { status, retryAfter: headers.get('retry-after'), ms: performance.now() - startedAt };
  };
  const attemptAll = () => Promise.all(apis.flatMap((api) => [attempt(api, 'GET'), attempt(api, 'POST')]));
  await breakAll();
  const answers = [...(await attemptAll()), ...(await attemptAll())];
  for (const answer of answers)
    expect(answer).to.include({ status: 503, retryAfter: '1' }).and.to.have.property('ms').below(5_000);
  mendAll();
  await primary();
  await eventually(
    async () => expect((await attemptAll()).map(({ status }) => status)).to.deep.equal([200, 200, 200, 200]),
    60_000,
  );
  return Math.max(...answers.map(({ ms }) => ms));
}

export async function outages(cluster, token) {
  const each = (act) => () => Promise.all(cluster.members.map(act));
  return {
    killed: await whileAllDown(
      cluster,
      token,
      each((member) => member.stop()),
      each((member) => member.start()),
    ),
    frozen: await whileAllDown(
      cluster,
      token,
      each((member) => member.signal('SIGSTOP')),
      each((member) => member.signal('SIGCONT')),
    ),
  };
}
