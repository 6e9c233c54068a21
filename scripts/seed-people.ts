import type { RosterChange } from '../src/domain/people/roster.ts';
import { readDealerFile, readStaffFile } from '../src/files/people/people-file.ts';
import type { CheckedRows } from '../src/files/tables/columns.ts';
import { NO_COLUMNS } from '../src/files/tables/table-error.ts';
import { SetupError } from '../src/platform/setup-error.ts';
import { importPeople, type PeopleReport, type Seed } from '../src/services/imports/people.ts';
import { hasDealersOtherThan, seedDealers, seedStaff } from '../src/services/people/roster.ts';
import {
  printFileNotes,
  printWarnings,
  reportingUnreadable,
  sourceAt,
  type FileOptions,
} from './file-reports.ts';
import { numbered, SAMPLE_DEALERS } from './samples/people.ts';
import { counted, printable, printNote, progressBar } from './terminal.ts';
import { withContext } from './with-context.ts';

function describe({ row, before, after, changedFields, payee }: RosterChange): string {
  const name = `${after.dealerCode ? `${after.dealerCode} ` : ''}${after.displayName} <${after.email}>`;
  const edits = changedFields.map(
    (field) => `${field} ${JSON.stringify(before?.[field])} → ${JSON.stringify(after[field])}`,
  );
  if (payee) edits.push(payee.replacesAccount ? 'another bank account' : 'payee details');
  return before ? `Row ${row}: update ${name}: ${edits.join(', ')}` : `Row ${row}: create ${name}`;
}

function printReport(
  { created, updated, unchanged, dryRun, problems }: PeopleReport,
  changes: RosterChange[],
): void {
  for (const { row, column, message } of problems)
    printNote(printable(`Row ${row}, column ${column}: ${message}`));
  if (problems.length > 0) {
    printNote(`${counted(problems.length, 'problem')}. Nothing was written.`);
    return;
  }
  if (dryRun) for (const change of changes) console.log(describe(change));
  console.log(
    `${dryRun ? 'Dry run, nothing written: ' : ''}${created} created, ${updated} updated, ${unchanged} unchanged.`,
  );
}

const seedFrom = <Row>(
  read: () => Promise<CheckedRows<Row>>,
  seed: Seed<Row>,
  options: FileOptions,
): Promise<void> =>
  reportingUnreadable(options, ['created', 'updated', 'unchanged'], async () => {
    const file = await read();
    printFileNotes(file);
    await withContext(async (context) => {
      const { report, changes } = await importPeople(context, file, seed, {
        dryRun: options.dryRun,
        progress: progressBar('Writing'),
      });
      printWarnings(report.warnings.filter((warning) => !file.warnings.includes(warning)));
      if (options.json) console.log(JSON.stringify({ ...report, preview: undefined }));
      else printReport(report, changes);
      if (report.problems.length > 0) process.exitCode = 1;
    });
  });

const seedSamples: typeof seedDealers = async (context, rows, seeding) => {
  if (await hasDealersOtherThan(context, rows))
    throw new SetupError(
      'This installation has real dealers, so the samples are refused. Name a file to load.',
    );
  printNote('No file was named, so these are the invented sample dealers.');
  return seedDealers(context, rows, seeding);
};

const SAMPLES = {
  rows: numbered(SAMPLE_DEALERS),
  rowCount: SAMPLE_DEALERS.length,
  problems: [],
  columns: NO_COLUMNS,
  warnings: [],
};

export const seedDealerFile = (file: string | undefined, options: FileOptions): Promise<void> =>
  file === undefined
    ? seedFrom(() => Promise.resolve(SAMPLES), seedSamples, options)
    : seedFrom(
        async () => readDealerFile(await sourceAt(file), { ...options, isCommand: true }),
        seedDealers,
        options,
      );

export const seedStaffFile = (file: string, options: FileOptions): Promise<void> =>
  seedFrom(
    async () => readStaffFile(await sourceAt(file), { ...options, isCommand: true }),
    seedStaff,
    options,
  );
