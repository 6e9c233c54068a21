// Runs the API tests through a router, with every growing collection sharded, and then a fault run on a cluster.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Command } from 'commander';
import { runFolder } from '../support/servers.ts';
import { startShardedCluster } from '../support/sharded-cluster.ts';

const { short, only } = new Command('npm run test:cluster --')
  .option('--short', 'run two suites and a few faults')
  .option('--only <files...>', 'run these suites and no faults')
  .parse()
  .opts();

async function run(args, settings = {}) {
  const [code] = await once(
    spawn(process.execPath, args, { stdio: 'inherit', env: { ...process.env, ...settings } }),
    'exit',
  );
  if (code !== 0) process.exitCode = 1;
}

const stops = [];
const stopAll = () => Promise.all(stops.splice(0).map((stop) => stop()));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stopAll().then(() => process.exit(1)));
try {
  const { uri } = await startShardedCluster(runFolder(), (stop) => stops.push(stop));
  const suites = only ?? [
    'test/cluster/sharding.ts',
    short ? 'test/api/claims.test.ts' : 'test/api/*.test.ts',
  ];
  const mocha = [
    'node_modules/mocha/bin/mocha.js',
    '--no-config',
    '--import=tsx',
    '--require=test/support/servers.ts',
    '--timeout=180000',
    '--slow=180000',
  ];
  await run([...mocha, ...suites], { TEST_MONGODB_URI: uri, TEST_SHARDED: 'true' });
} finally {
  await stopAll();
}
if (!only)
  await run([
    '--import=tsx',
    'test/faults/main.ts',
    '--sharded',
    ...(short ? ['--commands=300', '--faults=2', '--no-payments'] : ['--commands=3000', '--faults=10']),
  ]);
