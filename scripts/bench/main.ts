import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, Option } from 'commander';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { seeded } from '../samples/random.ts';
import { givenPath, integerUpTo, printNote } from '../terminal.ts';
import { measureAllocations } from './allocations.ts';
import { measureBackup } from './backup.ts';
import { importRate, measureExport, peakMemory } from './bulk.ts';
import { measureChanges } from './changes.ts';
import { chartOf } from './chart.ts';
import { send } from './client.ts';
import { measureClose } from './close.ts';
import { measureCrowds } from './crowds.ts';
import { measureDashboard } from './dashboard.ts';
import { ADMIN } from './data.ts';
import { measureDealers } from './dealers.ts';
import { measureFields } from './fields.ts';
import { measureFilters, type Ways } from './filters.ts';
import { measureGrowth } from './growth.ts';
import { measureGstReturn } from './gst-returns.ts';
import { measureHeavyJobs } from './heavy.ts';
import { startInstallation, untilFresh, type Defer, type Installation } from './installation.ts';
import { measureInvoices } from './invoices.ts';
import { measureKpis } from './kpis.ts';
import { measureLedger } from './ledger.ts';
import { startPostgres } from './postgres.ts';
import { programOf, startNode, untilReady } from './processes.ts';
import { measurePurchases } from './purchases.ts';
import { measureRegisters } from './registers.ts';
import { compareBuilds } from './regression.ts';
import { measured, tableOf, type Result } from './results.ts';
import { measureRun } from './runs.ts';
import { measureScopes } from './scopes.ts';
import { measureTotals } from './totals.ts';
import { measureRebuild, measureWrites, runClaim } from './writes.ts';

const PARTS = [
  'filters',
  'totals',
  'growth',
  'scopes',
  'changes',
  'kpis',
  'dashboard',
  'writes',
  'crowds',
  'invoices',
  'runs',
  'registers',
  'ledger',
  'close',
  'gstr',
  'heavy',
  'purchases',
  'bulk',
  'dealers',
  'backup',
  // This one changes the claims, so it comes last.
  'fields',
];
const SMALL = 100_000;
const BASELINES: Record<string, string> = {
  floor: 'floor',
  'every id': 'every-id',
  'workflow first': 'workflow-first',
  'live aggregation': 'live',
  PostgreSQL: 'postgres',
};

const options = new Command('npm run bench --')
  .description('Measures Claimflow against the alternatives on invented claims, over loopback.')
  .option('--claims <count>', 'how many claims to load', integerUpTo(20_000_000), SMALL)
  .option('--seconds <seconds>', 'how long the write load lasts', integerUpTo(3_600), 30)
  .addOption(new Option('--only <parts...>', 'the parts to run').choices(PARTS).default(PARTS))
  .option('--keep <folder>', 'keep the loaded data there, and use it again next time')
  .option('--against <checkout>', 'compare with the build of another checkout, instead of the alternatives')
  .option('--chart <file>', 'also draw the main results as SVG')
  .parse()
  .opts<{
    claims: number;
    seconds: number;
    only: string[];
    keep?: string;
    against?: string;
    chart?: string;
  }>();

async function startBaselines(
  { apiUrl, tokenOf, database, mongodbUri }: Installation,
  defer: Defer,
): Promise<Ways> {
  const postgresUrl = await startPostgres(database, defer);
  if (!postgresUrl) printNote('PostgreSQL is not installed, so its rows are left out.');
  const port = String(await freePort());
  const token = tokenOf(ADMIN);
  const server = fileURLToPath(new URL('baselines/server.ts', import.meta.url));
  defer(
    startNode(['--import', import.meta.resolve('tsx'), server], {
      MONGODB_URI: mongodbUri,
      POSTGRES_URL: postgresUrl ?? '',
      PORT: port,
    }).stop,
  );
  await untilReady(`http://127.0.0.1:${port}`);
  return (...names) => {
    const present = names.filter((name) => postgresUrl !== null || name !== 'PostgreSQL');
    const bases = [
      ['Claimflow', apiUrl] as const,
      ...present.map((name) => [name, `http://127.0.0.1:${port}/${BASELINES[name] ?? ''}`] as const),
    ];
    return Object.fromEntries(
      bases.map(([name, base]) => [name, (path: string) => send(base + path, token)]),
    );
  };
}

/** Imported claims are all finished, so some are opened and left waiting at each level. */
async function install(root: string, claims: number, defer: Defer, program?: string): Promise<Installation> {
  const installation = await startInstallation(root, claims, defer, program);
  const random = seeded(7);
  for (let claim = 0; claim < 200; claim++) await runClaim(installation, random, claim % 5);
  printNote('Reading each index into the cache, and waiting for the KPIs…');
  const stored = installation.database.collection('dealer_claims');
  for (const { name, partialFilterExpression = {} } of await stored.indexes())
    await stored.countDocuments(partialFilterExpression, { hint: name });
  await untilFresh(installation);
  return installation;
}

async function measure(root: string, defer: Defer): Promise<Result[]> {
  const wants = (part: string): boolean => options.only.includes(part);
  const main = await install(root, options.claims, defer);
  if (options.against !== undefined) {
    const program = programOf(givenPath(options.against));
    return compareBuilds(main, await install(join(root, 'other'), options.claims, defer, program), options);
  }
  const small = options.claims > SMALL && wants('growth') ? await install(root, SMALL, defer) : null;
  const ways = ['filters', 'totals', 'kpis'].some(wants) ? await startBaselines(main, defer) : () => ({});
  const parts: Record<string, () => Promise<Result[]>> = {
    filters: () => measureFilters(main, ways),
    growth: async () => (small ? measureGrowth(main, small) : []),
    totals: () => measureTotals(main, ways),
    scopes: () => measureScopes(main),
    changes: () => measureChanges(main),
    fields: () => measureFields(main),
    backup: () => measureBackup(main),
    kpis: () => measureKpis(ways),
    dashboard: () => measureDashboard(main),
    writes: () => measureWrites(main, options.seconds),
    crowds: () => measureCrowds(main, options.seconds),
    registers: () => measureRegisters(main),
    ledger: () => measureLedger(main),
    close: () => measureClose(main),
    gstr: () => measureGstReturn(main),
    heavy: () => measureHeavyJobs(main),
    invoices: () => measureInvoices(main),
    purchases: () => measurePurchases(main),
    runs: () => measureRun(main),
    bulk: async () => [...(await measureRebuild(main)), importRate(main), await measureExport(main)],
    dealers: async () => [...(await measureDealers(main)), ...(await measureAllocations(main))],
  };
  const results: Result[] = [];
  for (const part of PARTS.filter(wants)) {
    printNote(`Measuring ${part}…`);
    const rows = [
      ...((await parts[part]?.()) ?? []),
      measured(`Peak memory of the API so far, after ${part}`, main.api.peakMegabytes(), 'MB'),
    ];
    // A whole run takes hours, so a part that fails must not take the earlier figures with it.
    printNote(`${tableOf(rows)}\n`);
    results.push(...rows);
  }
  return [...results, ...peakMemory(main), ...(small ? peakMemory(small) : [])];
}

const root =
  options.keep === undefined ? await mkdtemp(join(tmpdir(), 'claimflow-bench-')) : givenPath(options.keep);
const undos: (() => Promise<unknown>)[] =
  options.keep === undefined ? [() => rm(root, { recursive: true })] : [];

async function cleanUp(): Promise<void> {
  for (const undo of undos.splice(0).reverse()) await undo();
}

for (const signal of ['SIGINT', 'SIGTERM'])
  process.on(signal, () => void cleanUp().finally(() => process.exit(1)));
try {
  const results = await measure(root, (undo) => undos.push(undo));
  const title = `${options.claims.toLocaleString('en')} claims, ${availableParallelism()} cores`;
  console.log(
    `\n${title}. Times are medians unless named. The targets are set for 1,000,000 claims.\n\n${tableOf(results)}`,
  );
  const charted = results.filter(({ work }) =>
    /^(South|Goa|Random.*p99|Totals with an amount range$|Budget by (region|dealer), all)/.test(work),
  );
  if (options.chart) await writeFile(givenPath(options.chart), chartOf(charted, title));
} finally {
  await cleanUp();
}
