import { formatPaise } from '../src/domain/money.ts';
import type { RowProblem } from '../src/domain/people/roster.ts';
import type { ClaimFile } from '../src/files/claims/claim-entries.ts';
import { openClaimFile } from '../src/files/claims/claim-file.ts';
import { importClaims, type ClaimsReport } from '../src/services/imports/claims.ts';
import {
  printFileNotes,
  printWarnings,
  reportingUnreadable,
  sourceAt,
  type FileOptions,
} from './file-reports.ts';
import { counted, printable, printNote, progressBar } from './terminal.ts';
import { withContext } from './with-context.ts';

function printReport(
  { rows, imported, live, skipped, failed, sums, dryRun }: ClaimsReport,
  { unit }: ClaimFile,
): void {
  const bad = counted(failed, unit === 'Line' ? 'bad line' : 'bad claim');
  const inProgress = live > 0 ? ` (${live.toLocaleString('en')} in progress)` : '';
  console.log(
    `${dryRun ? 'Dry run, nothing written: ' : ''}${counted(imported, 'claim')} imported${inProgress}, ${skipped.toLocaleString('en')} skipped as known, ${bad}.`,
  );
  if (!dryRun && unit === 'Line') return;
  const [proposed, approved, actual] = Object.values(sums).map((rupees) =>
    formatPaise(Math.round(rupees * 100)),
  );
  console.log(
    `${counted(rows, 'row')} read. The good claims sum to ${proposed ?? ''} proposed, ${approved ?? ''} approved and ${actual ?? ''} actual.`,
  );
}

export const importClaimFile = (path: string, options: FileOptions): Promise<void> =>
  reportingUnreadable(options, ['claims', 'imported', 'live', 'skipped', 'failed'], async () => {
    const source = await sourceAt(path);
    await withContext(async (context) => {
      const progress = progressBar(options.dryRun ? 'Checking' : 'Importing');
      const file = await openClaimFile(source, {
        ...options,
        isCommand: true,
        zone: context.config.TIME_ZONE,
        progress,
      });
      const onProblem = ({ row, column, message }: RowProblem): void =>
        printNote(printable(`${file.unit} ${row}: ${column === '*' ? '' : `${column}: `}${message}`));
      const early = file.warnings.list();
      printFileNotes({ columns: file.columns, warnings: early });
      const report = await importClaims(context, file, { dryRun: options.dryRun, onProblem });
      printWarnings(report.warnings.filter((warning) => !early.includes(warning)));
      if (options.json) console.log(JSON.stringify({ ...report, preview: undefined }));
      else printReport(report, file);
      if (report.failed > 0) process.exitCode = 1;
    });
  });
