import { HOLDER_NAMES } from '../../domain/access/permissions.ts';
import { countsOf, type LoadCounts } from '../../domain/imports/load.ts';
import { LIMITS } from '../../domain/limits.ts';
import {
  gainedRoleWarnings,
  namesakeWarnings,
  shownChangeOf,
  type ShownChange,
} from '../../domain/people/roster-preview.ts';
import type { Numbered, RosterChange, RowProblem } from '../../domain/people/roster.ts';
import { firstWarnings } from '../../domain/warnings.ts';
import type { CheckedRows } from '../../files/tables/rows.ts';
import type { AppContext } from '../context.ts';
import type { Seeded, SeedSettings } from '../people/roster.ts';
import type { FileNotes } from './uploads.ts';

export interface PeopleReport extends FileNotes, LoadCounts {
  /** Null unless the file was saved. */
  loadId: string | null;
  rows: number;
  dryRun: boolean;
  problems: RowProblem[];
  problemCount: number;
  /** The first rows that change something, as they were understood. */
  preview: (ShownChange & { row: number })[];
  missing: { name: string; email: string; dealerCode: string | null }[];
  missingCount: number;
}

export type Seed<Row> = (
  context: AppContext,
  rows: Numbered<Row>[],
  seeding: SeedSettings,
) => Promise<Seeded>;

interface ImportSettings extends Omit<SeedSettings, 'mayWrite' | 'isPartial'> {
  dryRun?: boolean;
}

/** With any problem nothing is written, and no change is counted or given. */
export async function importPeople<Row>(
  context: AppContext,
  file: CheckedRows<Row>,
  seed: Seed<Row>,
  { dryRun = false, ...seeding }: ImportSettings,
): Promise<{ report: PeopleReport; changes: RosterChange[] }> {
  const isPartial = file.problems.length > 0;
  const seeded = await seed(context, file.rows, { ...seeding, isPartial, mayWrite: !dryRun && !isPartial });
  const problems = [...file.problems, ...seeded.problems].sort((one, other) => one.row - other.row);
  const { changes, missing, loadId } = seeded;
  const accepted = problems.length > 0 ? [] : changes;
  const roleWarnings = changes.flatMap(({ row, after }) =>
    row !== null && after.dealerCode !== null && after.role !== 'USER'
      ? `Row ${row}: ${after.email} has the role of ${HOLDER_NAMES[after.role]}, which gives a dealer nothing.`
      : [],
  );
  return {
    changes: accepted,
    report: {
      loadId,
      rows: file.rowCount,
      ...countsOf(accepted, problems.length > 0 ? 0 : file.rowCount),
      dryRun,
      problems,
      problemCount: problems.length,
      columns: file.columns,
      preview: changes
        .slice(0, LIMITS.previewedRows)
        .flatMap((change) => (change.row === null ? [] : { ...shownChangeOf(change), row: change.row })),
      missing: missing.map(({ displayName, email, dealerCode }) => ({
        name: displayName,
        email,
        dealerCode,
      })),
      missingCount: missing.length,
      warnings: firstWarnings([
        ...gainedRoleWarnings(accepted),
        ...namesakeWarnings(accepted, missing),
        ...file.warnings,
        ...roleWarnings,
        ...seeded.warnings,
        ...seeded.consequences,
      ]),
    },
  };
}
