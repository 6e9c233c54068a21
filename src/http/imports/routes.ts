import { LIMITS } from '../../domain/limits.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { datedTableQuery, tableQuery } from '../../platform/shapes/query.ts';
import { described, list, nullable, object } from '../../platform/shapes/shape.ts';
import { importProgress, runImport } from '../../services/imports/over-http.ts';
import { one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, columnUse, count, number, plainView, string, view } from '../routing/views.ts';

const reportFields = {
  rows: count,
  dryRun: boolean,
  columns: columnUse,
  warnings: list(string),
  problems: described(
    list(object({ row: count, column: string, message: string })),
    `The first ${LIMITS.reportedProblems}`,
  ),
  problemCount: count,
};

const peopleReportView = plainView('PeopleImport', {
  ...reportFields,
  created: count,
  updated: count,
  unchanged: count,
  preview: list(
    object({
      row: count,
      isNew: boolean,
      name: string,
      email: string,
      dealerCode: nullable(string),
      changedFields: described(list(string), '`payee` stands for the bank account and the PAN'),
    }),
  ),
});

const claimsReportView = plainView('ClaimsImport', {
  ...reportFields,
  claims: count,
  imported: count,
  live: described(count, 'How many of the imported claims are still in progress'),
  skipped: count,
  failed: count,
  sums: object({ proposedAmount: amount, approvedAmount: amount, actualAmount: amount }),
});

const progressView = view(
  'ImportProgress',
  nullable(object({ kind: string, share: described(number, 'From 0 to 1') })),
  (progress: { kind: string; share: number } | null) =>
    progress && { kind: progress.kind, share: progress.share },
);

const upload = { method: 'post', needs: 'ADMIN', takesFile: 'import' } as const;

export const importRoutes = [
  ...(['dealers', 'staff'] as const).map((kind) =>
    route({
      ...upload,
      path: `/imports/${kind}`,
      summary: `Create or update ${kind} from a file, all or none`,
      query: object(tableQuery),
      returns: one(peopleReportView),
      handle: (call, { query, body }) => runImport(call, kind, body as string, query),
    }),
  ),
  route({
    ...upload,
    path: '/imports/claims',
    summary: 'Load the good claims of a file, and name each bad one',
    query: object(datedTableQuery),
    returns: one(claimsReportView),
    handle: (call, { query, body }) => runImport(call, 'claims', body as string, query),
  }),
  route({
    method: 'get',
    path: '/imports/progress',
    summary: 'Read how far the running import has got, or null if none runs',
    needs: 'ADMIN',
    returns: one(progressView),
    handle: importProgress,
  }),
];
