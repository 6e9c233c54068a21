import { REQUEST_STATUSES } from '../../../models/vocabulary.ts';
import { PERMISSION_TO_LOAD } from '../../domain/imports/load.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { datedTableQuery, tableQuery } from '../../platform/shapes/query.ts';
import {
  described,
  list,
  nullable,
  object,
  oneOf,
  optional,
  type Infer,
} from '../../platform/shapes/shape.ts';
import {
  importProgress,
  runImport,
  type ImportReports,
  type PlannedPeopleReport,
} from '../../services/imports/over-http.ts';
import type { SavedFile } from '../../services/imports/uploads.ts';
import { one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, columnUse, count, number, pickFields, string, view } from '../routing/views.ts';
import { changeFields, changes, loadCounts, loadRoutes, whoFields } from './load-routes.ts';

const reportFields = {
  rows: count,
  dryRun: boolean,
  columns: columnUse,
  warnings: list(string),
  problemCount: count,
};

const problems = described(
  list(
    object({
      row: described(count, '0 if it is about the whole file'),
      column: string,
      header: described(nullable(string), "The file's own name for that column. Null if it has none"),
      message: string,
    }),
  ),
  `The first ${LIMITS.reportedProblems}`,
);

/** A problem names a field, or else the header of a column that is read as none. */
function presentProblems(report: ImportReports[keyof ImportReports]): Infer<typeof problems> {
  const { used, ignored } = report.columns;
  const headers = new Map([
    ...ignored.map((header) => [header, header] as const),
    ...Object.entries(used).map(([header, field]) => [field, header] as const),
  ]);
  return report.problems.map((problem) => ({ ...problem, header: headers.get(problem.column) ?? null }));
}

const peopleFields = {
  ...reportFields,
  loadId: described(nullable(string), 'Null unless the file was saved'),
  ...loadCounts,
  preview: list(object({ ...changeFields, row: count })),
  changes,
  missing: described(
    list(object(whoFields)),
    `The first ${LIMITS.reportedPeople} active dealers, or staff, that the file lacks`,
  ),
  missingCount: count,
};

const peopleReportView = view(
  'PeopleImport',
  object({ ...peopleFields, problems }),
  (report: PlannedPeopleReport) => ({
    ...pickFields(peopleFields, report),
    problems: presentProblems(report),
  }),
  ({ planEdition }) => planEdition,
);

const claimsFields = {
  ...reportFields,
  claims: count,
  imported: count,
  live: described(count, 'How many of the imported claims are still in progress'),
  skipped: count,
  failed: count,
  sums: object({
    proposedAmount: amount,
    approvedAmount: amount,
    actualAmount: described(amount, 'Without rejected and cancelled claims'),
    payableAmount: described(amount, 'What the new claims make owed, without GST'),
  }),
  preview: described(
    list(
      object({
        row: count,
        requestNumber: string,
        dealerCode: string,
        title: string,
        status: oneOf(REQUEST_STATUSES),
        proposedAmount: amount,
        actualAmount: amount,
      }),
    ),
    `The first ${LIMITS.previewedRows} new claims`,
  ),
};

const claimsReportView = view(
  'ClaimsImport',
  object({ ...claimsFields, problems }),
  (report: ImportReports['claims']) => ({
    ...pickFields(claimsFields, report),
    problems: presentProblems(report),
  }),
);

const progressView = view(
  'ImportProgress',
  nullable(object({ kind: string, share: described(number, 'From 0 to 1') })),
  (progress: { kind: string; share: number } | null) =>
    progress && { kind: progress.kind, share: progress.share },
);

const upload = { method: 'post', takesFile: 'import' } as const;

const syncQuery = {
  deactivateMissing: described(optional(boolean), 'Closes the active dealers that the file lacks'),
  force: described(optional(boolean), 'Closes them even if they are over a tenth of all'),
};

export const importRoutes = [
  route({
    ...upload,
    path: '/imports/dealers',
    summary: 'Create, update, close or reopen dealers from a file, all or none',
    needs: PERMISSION_TO_LOAD.dealers,
    query: object({ ...tableQuery, ...syncQuery }),
    ifMatch: 'the dry run',
    returns: one(peopleReportView),
    handle: (call, { query, body }) => runImport(call, 'dealers', body as SavedFile, query),
  }),
  route({
    ...upload,
    path: '/imports/staff',
    summary: 'Create or update staff from a file, all or none',
    needs: PERMISSION_TO_LOAD.staff,
    query: object(tableQuery),
    ifMatch: 'the dry run',
    returns: one(peopleReportView),
    handle: (call, { query, body }) => runImport(call, 'staff', body as SavedFile, query),
  }),
  route({
    ...upload,
    path: '/imports/claims',
    summary: 'Load the good claims of a file, and name each bad one',
    needs: 'claims.import',
    query: object(datedTableQuery),
    returns: one(claimsReportView),
    handle: (call, { query, body }) => runImport(call, 'claims', body as SavedFile, query),
  }),
  route({
    method: 'get',
    path: '/imports/progress',
    summary: 'Read how far the running import has got, or null if none runs',
    needs: 'system.read',
    returns: one(progressView),
    handle: importProgress,
  }),
  ...loadRoutes,
];
