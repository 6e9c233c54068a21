import { PERMISSION_TO_LOAD } from '../../domain/imports/load.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { datedTableQuery, tableQuery } from '../../platform/shapes/query.ts';
import { described, object, optional } from '../../platform/shapes/shape.ts';
import { importProgress, runImport } from '../../services/imports/over-http.ts';
import type { SavedFile } from '../../services/imports/uploads.ts';
import { one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { loadRoutes } from './load-routes.ts';
import { claimsReportView, peopleReportView, progressView } from './present.ts';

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
