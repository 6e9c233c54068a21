import { basename } from 'node:path';
import { chunksOf } from '../src/domain/lists.ts';
import { shownChangeOf, type FieldChange, type ShownChange } from '../src/domain/people/roster-preview.ts';
import { WHOLE_FILE, type RosterChange } from '../src/domain/people/roster.ts';
import { readDealerFile } from '../src/files/people/dealer-file.ts';
import { readStaffFile } from '../src/files/people/staff-file.ts';
import type { CheckedRows } from '../src/files/tables/rows.ts';
import { NO_COLUMNS } from '../src/files/tables/table-error.ts';
import { SetupError } from '../src/platform/setup-error.ts';
import { importPeople, type PeopleReport, type Seed } from '../src/services/imports/people.ts';
import { undoLoad } from '../src/services/imports/undo.ts';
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

type Who = Pick<ShownChange, 'name' | 'email' | 'dealerCode'>;

const whoIs = ({ name, email, dealerCode }: Who): string =>
  `${dealerCode ? `${dealerCode} ` : ''}${name} <${email}>`;

const quoted = (value: string | null): string => (value === null ? 'none' : JSON.stringify(value));

function describeEdit({ field, before, after }: FieldChange): string {
  if (field === 'isActive') return after === 'true' ? 'reactivated' : 'deactivated';
  return `${field} ${quoted(before)} → ${quoted(after)}`;
}

function describe(change: ShownChange): string {
  const edits = change.changes.map(describeEdit);
  const where = change.row === null ? 'Update' : `Row ${change.row}: update`;
  return `${where} ${whoIs(change)}${edits.length > 0 ? ': ' : ''}${edits.join(', ')}`;
}

function describeRow(change: RosterChange): string {
  const { row, before, after } = change;
  if (before) return describe(shownChangeOf(change));
  return `Row ${row ?? ''}: create ${whoIs({ ...after, name: after.displayName })}${after.isActive ? '' : ', closed'}`;
}

/** Writes many lines at once, because a file can change tens of thousands of users. */
function printEach<T>(values: T[], lineOf: (value: T) => string): void {
  for (const some of chunksOf(values, 1_000))
    console.log(some.map((value) => printable(lineOf(value))).join('\n'));
}

const outcomeOf = (dryRun: boolean, counts: string): string =>
  `${dryRun ? 'Dry run, nothing written: ' : ''}${counts}.`;

/** The warnings come after the lists, which can be so long that whatever is above them leaves the screen. */
function printReport(report: PeopleReport, changes: RosterChange[], warnings: string[]): void {
  const { created, updated, unchanged, deactivated, dryRun, problems, loadId, missing } = report;
  printEach(missing, (user) => `Not in the file: ${whoIs(user)}`);
  if (problems.length === 0) printEach(changes, describeRow);
  printWarnings(warnings);
  for (const { row, column, message } of problems)
    printNote(
      printable(
        row === WHOLE_FILE
          ? message.replace('"force"', '--force')
          : `Row ${row}, column ${column}: ${message}`,
      ),
    );
  if (problems.length > 0) {
    printNote(`${counted(problems.length, 'problem')}. Nothing was written.`);
    return;
  }
  const closed = deactivated > 0 ? ` (${deactivated} closed)` : '';
  console.log(outcomeOf(dryRun, `${created} created, ${updated} updated${closed}, ${unchanged} unchanged`));
  if (loadId && changes.length > 0) console.log(`To take this back: claimflow undo-load ${loadId}`);
}

const seedFrom = <Row>(
  fileName: string,
  read: () => Promise<CheckedRows<Row>>,
  seed: Seed<Row>,
  options: FileOptions,
): Promise<void> =>
  reportingUnreadable(options, ['created', 'updated', 'unchanged'], async () => {
    const { dryRun, deactivateMissing, force, json } = options;
    const file = await read();
    printFileNotes(file);
    if (force && !deactivateMissing) printWarnings(['--force closes nobody without --deactivate-missing.']);
    await withContext(async (context) => {
      const { report, changes } = await importPeople(context, file, seed, {
        dryRun,
        deactivateMissing,
        force,
        fileName,
        progress: progressBar('Writing'),
      });
      const warnings = report.warnings.filter((warning) => !file.warnings.includes(warning));
      if (json) {
        printWarnings(warnings);
        console.log(JSON.stringify({ ...report, preview: undefined, changes: changes.map(shownChangeOf) }));
      } else printReport(report, changes, warnings);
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
    ? seedFrom('Invented samples', () => Promise.resolve(SAMPLES), seedSamples, options)
    : seedFrom(
        basename(file),
        async () => readDealerFile(await sourceAt(file), { ...options, isCommand: true }),
        seedDealers,
        options,
      );

export const seedStaffFile = (file: string, options: FileOptions): Promise<void> =>
  seedFrom(
    basename(file),
    async () => readStaffFile(await sourceAt(file), { ...options, isCommand: true }),
    seedStaff,
    options,
  );

export const undoLoadOf = (loadId: string, { dryRun, json }: FileOptions): Promise<void> =>
  withContext(async (context) => {
    const progress = progressBar(dryRun ? 'Checking' : 'Undoing');
    const report = await undoLoad(context, loadId.trim().toLowerCase(), {
      dryRun,
      listed: Infinity,
      progress,
    });
    const { changes, kept, restored, deactivated } = report;
    if (json) {
      printWarnings(report.warnings);
      console.log(JSON.stringify({ ...report, planEdition: undefined }));
      return;
    }
    console.log(printable(`The load of ${report.fileName}:`));
    printEach(changes, describe);
    printEach(kept, ({ field, reason, ...user }) => `Kept for ${whoIs(user)}: ${field} ${reason}`);
    printWarnings(report.warnings);
    console.log(
      outcomeOf(
        report.dryRun,
        `${restored} restored, ${deactivated} deactivated, ${counted(kept.length, 'field')} kept`,
      ),
    );
  });
