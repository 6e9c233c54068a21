import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { Command } from 'commander';
import { stringify } from 'csv-stringify/sync';
import { MongoClient } from 'mongodb';
import { SAMPLE_DEALERS, SAMPLE_STAFF } from '../../scripts/samples/people.ts';
import { seeded } from '../../scripts/samples/random.ts';
import { integerUpTo } from '../../scripts/terminal.ts';
import { sum } from '../../src/domain/money.ts';
import { readConfig } from '../../src/platform/config.ts';
import { loadTokenKey, signToken } from '../../src/platform/tokens.ts';
import { eventually } from '../support/client.ts';
import { claimflow } from '../support/commands.ts';
import { check, checkFunds } from './checker.ts';
import { startCluster } from './cluster.ts';
import { FAULTS, moveChunksUntil, outages, SHARDED_FAULTS } from './faults.ts';
import { checkFeed, followFeed } from './feed.ts';
import { createFunds, manageFundsUntil } from './funds.ts';
import { persistentClient, switchUserUntil, tellStory } from './load.ts';
import { closeThroughFaults } from './periods.ts';
import { payThroughFaults } from './runs.ts';

const options = new Command('npm run test:faults --')
  .option('--commands <count>', 'at least this many commands', integerUpTo(1e6), 10_000)
  .option('--faults <count>', 'this many faults', integerUpTo(1_000), 20)
  .option('--clients <count>', 'this many clients take claims through', integerUpTo(200), 8)
  .option('--failovers', 'make every fault a SIGKILL of the primary')
  .option('--sharded', 'run on two shards behind a router, and keep moving chunks')
  .option('--no-payments', 'leave out the payment runs and the close')
  .option(
    '--seed <number>',
    'picks the stories, and the order and targets of the faults',
    integerUpTo(1e6),
    1,
  )
  .parse()
  .opts();

const ADMIN = 'admin@example.com';

async function addPeople({ env }, db) {
  const staff = join(env.DATA_DIR, 'staff.csv');
  writeFileSync(
    staff,
    stringify(
      SAMPLE_STAFF.map(({ email, displayName, role }) => ({ email, displayName, role: role ?? 'USER' })),
      { header: true },
    ),
  );
  for (const args of [['seed-dealers'], ['seed-staff', staff]])
    expect((await claimflow(args, env)).code).to.equal(0);
  const key = await loadTokenKey(readConfig(env));
  return new Map(
    (await db.collection('users').find().toArray()).map(({ _id, email }) => [
      email,
      signToken(key, 'api', { sub: _id }, 86_400),
    ]),
  );
}

/** Spreads the faults over the commands. Every round has each kind once. */
async function injectFaults(cluster, tools) {
  const { random, counts } = tools;
  const kinds = [];
  const faults = options.sharded ? SHARDED_FAULTS : FAULTS;
  for (let fault = 1; fault <= options.faults; fault++) {
    await eventually(
      () => expect(counts.commands).to.be.at.least((fault * options.commands) / (options.faults + 1)),
      600_000,
    );
    if (kinds.length === 0)
      kinds.push(...Object.keys(faults).slice(0, options.failovers ? 1 : options.faults));
    const [kind] = kinds.splice(random.integer(0, kinds.length - 1), 1);
    console.error(`Fault ${fault}, after ${counts.commands} commands: ${kind}`);
    await faults[kind](cluster, tools);
  }
}

async function run(cluster, db) {
  const tokens = await addPeople(cluster, db);
  const counts = { commands: 0, retries: 0, replays: 0 };
  const send = persistentClient(cluster, tokens, counts);
  const kpi = () => send(ADMIN, '/kpis/budget-vs-actual?groupBy=region');
  const isStale = async () => (await kpi()).meta.stale;
  const sendAsAdmin = (...args) => send(ADMIN, ...args);
  const amounts = await createFunds(sendAsAdmin, SAMPLE_DEALERS);

  const feed = followFeed(sendAsAdmin, db);

  const stories = [];
  let faultsAreOver = false;
  async function client(_client, index) {
    const random = seeded(options.seed * 100 + index);
    for (let number = 0; !faultsAreOver || counts.commands < options.commands; number++) {
      const dealer = random.pick(SAMPLE_DEALERS);
      stories.push(await tellStory(send, random, `${index}-${number}`, dealer, () => counts.commands++));
    }
  }
  const faults = injectFaults(cluster, { random: seeded(options.seed), counts, isStale }).finally(
    () => (faultsAreOver = true),
  );
  // More clients make a longer run, in which the two other clients can take their time.
  const pauseMs = 12 * options.clients;
  const switched = await db.collection('users').findOne({ email: 'meera@maker.example' });
  const [switches, fundsMarks, moves] = await Promise.all([
    switchUserUntil(() => faultsAreOver, send, ADMIN, switched, pauseMs),
    manageFundsUntil(
      () => faultsAreOver,
      sendAsAdmin,
      seeded(options.seed),
      amounts,
      SAMPLE_DEALERS,
      pauseMs,
    ),
    options.sharded && moveChunksUntil(() => faultsAreOver, cluster, seeded(options.seed)),
    faults,
    ...Array.from({ length: options.clients }, client),
  ]);
  if (options.sharded) expect(moves, 'chunks moved').to.be.above(0);
  const slowest = await outages(cluster, tokens.get(ADMIN));

  await eventually(async () => expect(await isStale(), 'stale').to.equal(false), 120_000);
  const { notifications } = await check(db, stories, (await kpi()).data);
  await checkFunds(db, stories, amounts, fundsMarks);
  const totals = (await send(ADMIN, '/dealer-claims/totals')).data;
  expect([totals.claims, totals.utilizedBudget], 'totals').to.deep.equal([
    stories.length,
    sum(stories.map(({ utilized }) => utilized)) / 100,
  ]);
  const paying = options.payments && (await payThroughFaults(cluster, db, send, SAMPLE_DEALERS));
  const owed = Math.max(1_100, Math.floor(options.commands / 4));
  const closing = options.payments && (await closeThroughFaults(cluster, db, send, SAMPLE_DEALERS, owed));
  const changes = await feed.finish();
  await checkFeed(db, changes);
  expect((await claimflow(['verify'], cluster.env)).stdout).to.match(/^[\d,]+ requests checked, 0 faults/);
  const stoppingAt = performance.now();
  expect(
    await Promise.all([...cluster.apis, ...cluster.workers].map((service) => service.stop('SIGTERM'))),
    'exit codes',
  ).to.deep.equal([0, 0, 0, 0]);

  console.log(
    `${counts.commands} commands on ${stories.length} claims and ${fundsMarks.length} on budgets, through ${options.faults} faults, with ${counts.retries} retries of which ${counts.replays} were replays.`,
  );
  console.log(
    `Each was applied once; workflows, claims, ledger, KPIs and ${notifications} notifications agree.`,
  );
  console.log(`A client that polled the feed saw each of ${changes.length} changes once, and in order.`);
  if (paying) console.log(paying);
  if (closing) console.log(closing);
  if (options.sharded) console.log(`${moves} chunks were moved meanwhile.`);
  console.log(`A user was deactivated or reactivated ${switches} times, and each next call went by it.`);
  console.log(
    `503 came within ${Math.ceil(slowest.killed)} ms with MongoDB killed, and ${Math.ceil(slowest.frozen)} ms with it frozen.`,
  );
  console.log(`SIGTERM ended all four processes in ${Math.ceil(performance.now() - stoppingAt)} ms.`);
}

const folder = mkdtempSync(join(tmpdir(), 'claimflow-faults-'));
const undos = [];
let cluster;

async function end(code) {
  for (const undo of undos.splice(0).reverse()) await undo();
  rmSync(folder, { recursive: true, force: true });
  process.exit(code);
}

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => end(1));
try {
  cluster = await startCluster(folder, (undo) => undos.push(undo), options.sharded);
  await run(cluster, new MongoClient(cluster.env.MONGODB_URI).db());
  await end(0);
} catch (error) {
  console.error(cluster?.logs().slice(-6_000), error);
  await end(1);
}
