import { HOLDER_NAMES } from '../../domain/access/permissions.ts';
import { LIMITS } from '../../domain/limits.ts';
import { fieldChangesOf, gainedRoleWarnings, type FieldChange } from '../../domain/people/roster-preview.ts';
import type { Numbered, RosterChange, RosterDiff, RowProblem } from '../../domain/people/roster.ts';
import { firstWarnings } from '../../domain/warnings.ts';
import type { CheckedRows } from '../../files/tables/columns.ts';
import type { AppContext } from '../context.ts';
import type { SeedSettings } from '../people/roster.ts';
import type { FileNotes } from './uploads.ts';

export interface PeopleReport extends FileNotes {
  rows: number;
  created: number;
  updated: number;
  unchanged: number;
  dryRun: boolean;
  problems: RowProblem[];
  problemCount: number;
  /** The first rows that change something, as they were understood. */
  preview: {
    row: number;
    isNew: boolean;
    name: string;
    email: string;
    dealerCode: string | null;
    changedFields: string[];
    changes: FieldChange[];
  }[];
}

export type Seed<Row> = (
  context: AppContext,
  rows: Numbered<Row>[],
  seeding: SeedSettings,
) => Promise<RosterDiff>;

function previewRowOf(change: RosterChange): PeopleReport['preview'][number] {
  const { row, before, after, changedFields, payee } = change;
  return {
    row,
    isNew: !before,
    name: after.displayName,
    email: after.email,
    dealerCode: after.dealerCode,
    changedFields: before ? [...(payee ? ['payee'] : []), ...changedFields] : [],
    changes: fieldChangesOf(change),
  };
}

/** With any problem nothing is written, and nothing is counted. */
export async function importPeople<Row>(
  context: AppContext,
  file: CheckedRows<Row>,
  seed: Seed<Row>,
  { dryRun = false, ...seeding }: { dryRun?: boolean } & Omit<SeedSettings, 'mayWrite'>,
): Promise<{ report: PeopleReport; changes: RosterChange[] }> {
  const diff = await seed(context, file.rows, {
    ...seeding,
    mayWrite: !dryRun && file.problems.length === 0,
  });
  const problems = [...file.problems, ...diff.problems].sort((one, other) => one.row - other.row);
  const { changes } = diff;
  const created = changes.filter(({ before }) => !before).length;
  const counts =
    problems.length > 0
      ? { created: 0, updated: 0, unchanged: 0 }
      : { created, updated: changes.length - created, unchanged: file.rowCount - changes.length };
  const roleWarnings = changes
    .filter(({ after }) => after.dealerCode !== null && after.role !== 'USER')
    .map(
      ({ row, after }) =>
        `Row ${row}: ${after.email} has the role of ${HOLDER_NAMES[after.role]}, which gives a dealer nothing.`,
    );
  const gainedRoles = problems.length > 0 ? [] : gainedRoleWarnings(changes);
  const consequences = problems.length > 0 ? [] : (diff.consequences ?? []);
  return {
    changes,
    report: {
      rows: file.rowCount,
      ...counts,
      dryRun,
      problems,
      problemCount: problems.length,
      columns: file.columns,
      preview: changes.slice(0, LIMITS.previewedRows).map(previewRowOf),
      warnings: firstWarnings([
        ...gainedRoles,
        ...file.warnings,
        ...roleWarnings,
        ...diff.warnings,
        ...consequences,
      ]),
    },
  };
}
