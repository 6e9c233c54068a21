#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { Command, Option } from 'commander';
import { VERSION } from '../src/platform/package.ts';
import { SetupError } from '../src/platform/setup-error.ts';
import type { FileOptions } from './file-reports.ts';
import { integerUpTo } from './terminal.ts';

// Each command is imported when it runs, so that it loads only what it needs.

// By default V8 lets the heap grow fourfold between collections, which would pass the memory target.
setFlagsFromString('--heap-growing-percent=25');

const program = new Command('claimflow')
  .description(
    'Approval workflows and dealer claims. Settings are environment variables; docs/settings.md lists them.',
  )
  .version(VERSION)
  .showHelpAfterError();

const command = (name: string, description: string): Command =>
  program.command(name).description(description);

const fileCommand = (name: string, description: string): Command =>
  command(name, description)
    .option('--dry-run', 'show what would change, and write nothing')
    .option('--json', 'print counts and problems as JSON')
    .option('--sheet <name>', 'the sheet to read, if several have the columns')
    .option(
      '--map <header=field>',
      'read a column as this field, or as "ignore"; it may be repeated',
      (entry: string, earlier: string[] | undefined) => [...(earlier ?? []), entry],
    );

command('start', 'run the API and a worker in one process').action(async () =>
  (await import('./service.ts')).runService({ api: true, worker: true }),
);

command('serve', 'run the API alone').action(async () =>
  (await import('./service.ts')).runService({ api: true, worker: false }),
);

command('worker', 'run a worker alone')
  .option('--health-port <port>', 'answer /healthz, /readyz and /metrics on this port', integerUpTo(65_535))
  .action(async ({ healthPort }: { healthPort?: number }) =>
    (await import('./service.ts')).runService({ api: false, worker: true, healthPort }),
  );

command('demo', 'run the service on a data folder of its own, with an invented company').action(async () =>
  (await import('./demo/demo.ts')).runDemo(),
);

command('token', 'print a bearer token for an existing user')
  .argument('<email>')
  .option('--link', 'print a link that signs the user in to the console, valid for 15 minutes')
  .option('--days <days>', 'how long the token lasts, instead of TOKEN_HOURS', integerUpTo(366))
  .action(async (email: string, options: { link?: boolean; days?: number }) =>
    (await import('./token.ts')).printToken(email, options),
  );

fileCommand('seed-dealers', 'create, update, close or reopen dealers from a CSV, Excel, ODS or JSON file')
  .argument(
    '[file]',
    'columns: dealerCode, dealerName, email, and optionally region, state, city, phone, gstin, status; without a file, invented samples',
  )
  .option('--deactivate-missing', 'close the active dealers that the file lacks')
  .option('--force', 'close them even if they are over a tenth of all')
  .action(async (file: string | undefined, options: FileOptions) =>
    (await import('./seed-people.ts')).seedDealerFile(file, options),
  );

fileCommand('seed-staff', 'create or update staff from a CSV, Excel, ODS or JSON file')
  .argument('<file>', 'columns: email, name, and optionally role, designation, department, managerEmail')
  .action(async (file: string, options: FileOptions) =>
    (await import('./seed-people.ts')).seedStaffFile(file, options),
  );

command('undo-load', 'take back a load of dealers or staff, all or nothing')
  .argument('<load-id>', 'as the load printed it, or as the console lists it under Set-up, Import')
  .option('--dry-run', 'show what would change, and write nothing')
  .option('--json', 'print the report as JSON')
  .action(async (loadId: string, options: FileOptions) =>
    (await import('./seed-people.ts')).undoLoadOf(loadId, options),
  );

fileCommand(
  'import-claims',
  'load claims from a table with one row a cost line, or from JSON; a known claim is skipped',
)
  .argument('<file>')
  .addOption(
    new Option(
      '--dates <order>',
      'whether the day or the month comes first, where the file does not show it',
    ).choices(['dmy', 'mdy']),
  )
  .action(async (file: string, options: FileOptions) =>
    (await import('./import-claims.ts')).importClaimFile(file, options),
  );

command('migrate', "bring the data to this release's format, and convert older proposals").action(async () =>
  (await import('./maintenance.ts')).migrateData(),
);

command(
  'upgrade-database',
  'move the embedded database to the supported MongoDB; stop the service first',
).action(async () => (await import('./upgrade-database.ts')).upgradeDatabase());

command('verify', 'check that requests, trails, ledgers and KPIs agree').action(async () =>
  (await import('./maintenance.ts')).verifyData(),
);

command(
  'shard',
  'shard the collections that grow, on the cluster at MONGODB_URI; it is safe to repeat',
).action(async () => (await import('./maintenance.ts')).shardData());
command('doctor', 'try each service that the settings name, and say what is wrong')
  .option('--json', 'print the findings as JSON')
  .action(async (options: { json?: boolean }) => (await import('./doctor.ts')).runDoctor(options));
command('backup', 'write all data to a new file, also while the service runs')
  .argument('<file>', 'or - for standard output')
  .action(async (file: string) => (await import('./maintenance.ts')).backUpData(file));

command('restore', 'load a backup into an installation that holds no data')
  .argument('<file>')
  .action(async (file: string) => (await import('./maintenance.ts')).restoreData(file));

command('revoke-all', "end everyone's sessions, API keys, sign-in links and tokens").action(async () =>
  (await import('./maintenance.ts')).revokeAllAccess(),
);

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof SetupError ? error.message : error);
  process.exitCode = 1;
}
