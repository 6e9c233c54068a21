// Takes an invented company through a year by the API, and compares all its figures with those of a model.
import { expect } from 'chai';
import { Command } from 'commander';
import { startWorker } from '../../jobs/worker.ts';
import { integerUpTo } from '../../scripts/terminal.ts';
import { leaseServers } from '../../src/platform/embedded/lease.ts';
import { existingUser, tokenFor } from '../../src/services/access/tokens.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { clientFor } from '../support/client.ts';
import { runFolder } from '../support/servers.ts';
import { startApi } from '../support/service.ts';
import { compareEverything, planYear } from './calendar.ts';
import { awaitKpis } from './compare-kpis.ts';
import { REQUIRED_EVENTS } from './events.ts';
import { awaitGrants } from './funds.ts';
import { Year } from './year.ts';

const options = new Command('npm run test:year --')
  .option('--claims <count>', 'this many claims, and ten dealers for each 300', integerUpTo(10_000), 1_000)
  .option('--seed <number>', 'picks all that happens', integerUpTo(1e6), 1)
  .parse()
  .opts();

const year = new Year(options);

async function run({ mongodb, redis }) {
  const env = {
    DATA_DIR: runFolder(),
    MONGODB_URI: mongodb,
    REDIS_URL: redis,
    RATE_LIMIT_PER_MINUTE: '0',
    RECEIPT_READERS: '0',
    QUERY_TIMEOUT_MS: '30000',
  };
  const { url, context } = await startApi(env, year.now);
  const worker = await startWorker(context, redis);
  try {
    year.signIn = async (email) => {
      const user = await existingUser(context, email);
      return { ...clientFor(url, tokenFor(context, user)), email, userId: user.userId };
    };
    year.admin = await year.signIn('admin@example.com');
    planYear(year);
    await year.live(() => awaitGrants(year));
    await compareEverything(year);
    await awaitKpis(year);
    expect(await verify(context)).to.deep.equal({
      requests: options.claims,
      faults: [],
      warnings: [],
      monthsSkipped: [],
    });
  } finally {
    await worker.stop();
  }

  for (const [event, count] of Object.entries(year.events).sort())
    console.log(`${String(count).padStart(6)}  ${event}`);
  const missing = REQUIRED_EVENTS.filter((event) => !year.events[event]);
  if (missing.length > 0)
    expect.fail(
      `All figures agree, but this year lacks: ${missing.join('; ')}. Try more claims or another seed.`,
    );
  expect(year.events['month closed'], 'months closed').to.equal(12);
  console.log(
    `${options.claims} claims of ${year.dealers.length} dealers and ${year.books.vouchers.length} vouchers agree with the model, and ${year.closedFiles.size} files of closed months kept their bytes.`,
  );
}

const lease = await leaseServers(runFolder(), ['mongodb', 'redis'], console.error, { isRedisOptional: true });
try {
  await run(lease.urls);
} catch (error) {
  console.error(`On ${year.today}, with --seed ${options.seed} --claims ${options.claims}:`, error);
  process.exitCode = 1;
}
await lease.release();
process.exit();
