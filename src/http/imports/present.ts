import { LOAD_KINDS, REQUEST_STATUSES } from '../../../models/vocabulary.ts';
import { whyCannotUndo, type Load } from '../../domain/imports/load.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, list, nullable, object, oneOf, type Infer } from '../../platform/shapes/shape.ts';
import type { ImportReports, PlannedPeopleReport } from '../../services/imports/over-http.ts';
import type { UndoReport } from '../../services/imports/undo.ts';
import {
  amount,
  columnUse,
  count,
  instant,
  number,
  person,
  pickFields,
  string,
  view,
} from '../routing/views.ts';

const whoFields = { name: string, email: string, dealerCode: nullable(string) };

const changeFields = {
  row: described(nullable(count), 'Null if no row of a file asks for the change'),
  isNew: boolean,
  ...whoFields,
  changedFields: described(list(string), '`payee` stands for the bank account and the PAN'),
  changes: described(
    list(object({ field: string, before: nullable(string), after: nullable(string) })),
    'Each value as text. Of an account number and a PAN, only the end',
  ),
};

const changes = described(list(object(changeFields)), `The first ${LIMITS.reportedPeople} users that change`);

const loadCounts = {
  created: count,
  updated: described(count, 'It includes dealers that are closed because the file lacks them'),
  unchanged: count,
  deactivated: described(count, 'How many of the updated are closed'),
};

const loadFields = {
  loadId: string,
  kind: oneOf(LOAD_KINDS),
  fileName: string,
  loadedAt: instant,
  loadedBy: described(nullable(person), "Null for an operator's command"),
  rows: count,
  ...loadCounts,
  undoableUntil: instant,
  undoneAt: nullable(instant),
  undoneBy: nullable(person),
};

export const loadView = view('Load', object({ ...loadFields, canUndo: boolean }), (load: Load, { now }) => ({
  ...pickFields(loadFields, load),
  canUndo: whyCannotUndo(load, now()) === null,
}));

const undoFields = {
  loadId: string,
  fileName: string,
  dryRun: boolean,
  restored: described(count, 'How many of the users that the load changed get something back'),
  deactivated: described(count, 'How many of the users that it made are deactivated'),
  changes,
  changeCount: count,
  kept: described(
    list(object({ ...whoFields, field: string, reason: string })),
    `The first ${LIMITS.reportedPeople} fields that do not go back`,
  ),
  keptCount: count,
  warnings: list(string),
};

export const undoView = view(
  'Undo',
  object(undoFields),
  (report: UndoReport) => pickFields(undoFields, report),
  ({ planEdition }) => planEdition,
);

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

export const peopleReportView = view(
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

export const claimsReportView = view(
  'ClaimsImport',
  object({ ...claimsFields, problems }),
  (report: ImportReports['claims']) => ({
    ...pickFields(claimsFields, report),
    problems: presentProblems(report),
  }),
);

export const progressView = view(
  'ImportProgress',
  nullable(object({ kind: string, share: described(number, 'From 0 to 1') })),
  (progress: { kind: string; share: number } | null) =>
    progress && { kind: progress.kind, share: progress.share },
);
