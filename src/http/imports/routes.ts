import { DATE_ORDERS } from '../../files/tables/written-date.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { tableQuery } from '../../platform/shapes/query.ts';
import { described, list, nullable, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import { importProgress, runImport } from '../../services/imports/over-http.ts';
import { columnUse, one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, count, number, plainView, string, view } from '../routing/views.ts';

const reportFields = {
  rows: count,
  dryRun: boolean,
  columns: columnUse,
  warnings: list(string),
  problems: list(object({ row: count, column: string, message: string })),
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
      changedFields: list(string),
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

const options = { ...tableQuery, dryRun: optional(boolean) };
const upload = { method: 'post', needs: 'ADMIN', takesFile: 'import' } as const;

export const importRoutes = [
  ...(['dealers', 'staff'] as const).map((kind) =>
    route({
      ...upload,
      path: `/imports/${kind}`,
      summary: `Create or update ${kind} from a file, all or none`,
      query: object(options),
      returns: one(peopleReportView),
      handle: (call, { query, body }) => runImport(call, kind, body as string, query),
    }),
  ),
  route({
    ...upload,
    path: '/imports/claims',
    summary: 'Load the good claims of a file, and name each bad one',
    query: object({ ...options, dates: optional(oneOf(DATE_ORDERS)) }),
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
