import { LOAD_KINDS } from '../../../models/vocabulary.ts';
import { whyCannotUndo, type Load } from '../../domain/imports/load.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean, id } from '../../platform/shapes/fields.ts';
import { onlyPaging, tableQuery } from '../../platform/shapes/query.ts';
import { described, list, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { readLoads } from '../../services/imports/loads.ts';
import { runUndo } from '../../services/imports/over-http.ts';
import type { UndoReport } from '../../services/imports/undo.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { count, instant, person, pickFields, string, view } from '../routing/views.ts';

export const whoFields = { name: string, email: string, dealerCode: nullable(string) };

export const changeFields = {
  row: described(nullable(count), 'Null if no row of a file asks for the change'),
  isNew: boolean,
  ...whoFields,
  changedFields: described(list(string), '`payee` stands for the bank account and the PAN'),
  changes: described(
    list(object({ field: string, before: nullable(string), after: nullable(string) })),
    'Each value as text. Of an account number and a PAN, only the end',
  ),
};

export const changes = described(
  list(object(changeFields)),
  `The first ${LIMITS.reportedPeople} users that change`,
);

export const loadCounts = {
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

const loadView = view('Load', object({ ...loadFields, canUndo: boolean }), (load: Load, { now }) => ({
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

const undoView = view(
  'Undo',
  object(undoFields),
  (report: UndoReport) => pickFields(undoFields, report),
  ({ planEdition }) => planEdition,
);

export const loadRoutes = [
  route({
    method: 'get',
    path: '/imports',
    summary: 'List the loads of dealers and staff, newest first',
    needs: ['dealers.write', 'users.write'],
    query: onlyPaging,
    returns: paged(loadView),
    handle: (call, { query }) => readLoads(call, query),
  }),
  route({
    method: 'post',
    path: '/imports/:loadId/undo',
    summary: 'Undo a load of dealers or staff, all or nothing',
    needs: ['dealers.write', 'users.write'],
    params: object({ loadId: id }),
    query: object({ dryRun: tableQuery.dryRun }),
    ifMatch: 'the dry run',
    returns: one(undoView),
    handle: (call, { params, query }) => runUndo(call, params.loadId, query.dryRun),
  }),
];
