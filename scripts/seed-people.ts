import type { Numbered, RosterChange, RosterDiff, RowProblem } from '../src/domain/people/roster.ts';
import type { CheckedRows } from '../src/files/check-rows.ts';
import { readDealerFile, readStaffFile } from '../src/files/people-file.ts';
import { SetupError } from '../src/platform/setup-error.ts';
import type { AppContext } from '../src/services/context.ts';
import {
  hasDealersOtherThan,
  seedDealers,
  seedStaff,
  type SeedSettings,
} from '../src/services/people/roster.ts';
import { numbered, SAMPLE_DEALERS } from './samples/people.ts';
import { counted, printable, printNote, progressBar, readablePath } from './terminal.ts';
import { withContext } from './with-context.ts';

export interface SeedOptions {
  dryRun?: boolean;
  json?: boolean;
}

type Seed<Row> = (context: AppContext, rows: Numbered<Row>[], seeding: SeedSettings) => Promise<RosterDiff>;

function describe({ row, before, after, changedFields, payee }: RosterChange): string {
  const name = `${after.dealerCode ? `${after.dealerCode} ` : ''}${after.displayName} <${after.email}>`;
  const edits = changedFields.map(
    (field) => `${field} ${JSON.stringify(before?.[field])} → ${JSON.stringify(after[field])}`,
  );
  if (payee) edits.push(payee.replacesAccount ? 'another bank account' : 'payee details');
  return before ? `Row ${row}: update ${name}: ${edits.join(', ')}` : `Row ${row}: create ${name}`;
}

function report(
  rowCount: number,
  changes: RosterChange[],
  problems: (RowProblem | { message: string })[],
  { dryRun = false, json }: SeedOptions,
): void {
  const created = changes.filter(({ before }) => !before).length;
  const counts =
    problems.length > 0
      ? { created: 0, updated: 0, unchanged: 0 }
      : { created, updated: changes.length - created, unchanged: rowCount - changes.length };
  if (problems.length > 0) process.exitCode = 1;
  const warnings = changes
    .filter(({ after }) => after.dealerCode !== null && after.role !== 'USER')
    .map(
      ({ row, after }) =>
        `Row ${row}: ${after.email} keeps the role ${after.role}, so this dealer sees every dealer's claims.`,
    );
  warnings.forEach(printNote);
  if (json) console.log(JSON.stringify({ rows: rowCount, ...counts, dryRun, problems, warnings }));
  else if (problems.length > 0) {
    for (const problem of problems)
      printNote(
        printable(
          'row' in problem
            ? `Row ${problem.row}, column ${problem.column}: ${problem.message}`
            : problem.message,
        ),
      );
    printNote(`${counted(problems.length, 'problem')}. Nothing was written.`);
  } else {
    if (dryRun) for (const change of changes) console.log(describe(change));
    console.log(
      `${dryRun ? 'Dry run, nothing written: ' : ''}${counts.created} created, ${counts.updated} updated, ${counts.unchanged} unchanged.`,
    );
  }
}

async function run<Row>(
  read: () => Promise<CheckedRows<Row>>,
  seed: Seed<Row>,
  options: SeedOptions,
): Promise<void> {
  try {
    const file = await read();
    await withContext(async (context) => {
      const mayWrite = !options.dryRun && file.problems.length === 0;
      const { changes, problems } = await seed(context, file.rows, {
        mayWrite,
        progress: progressBar('Writing'),
      });
      report(
        file.rowCount,
        changes,
        [...file.problems, ...problems].sort((one, other) => one.row - other.row),
        options,
      );
    });
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    report(0, [], [{ message: error.message }], options);
  }
}

const seedSamples: typeof seedDealers = async (context, rows, seeding) => {
  if (await hasDealersOtherThan(context, rows))
    throw new SetupError(
      'This installation has real dealers, so the samples are refused. Name a file to load.',
    );
  printNote('No file was named, so these are the invented sample dealers.');
  return seedDealers(context, rows, seeding);
};

export const seedDealerFile = (file: string | undefined, options: SeedOptions): Promise<void> =>
  file === undefined
    ? run(
        () =>
          Promise.resolve({ rows: numbered(SAMPLE_DEALERS), problems: [], rowCount: SAMPLE_DEALERS.length }),
        seedSamples,
        options,
      )
    : run(() => readDealerFile(readablePath(file)), seedDealers, options);

export const seedStaffFile = (file: string, options: SeedOptions): Promise<void> =>
  run(() => readStaffFile(readablePath(file)), seedStaff, options);
