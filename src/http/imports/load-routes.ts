import { id } from '../../platform/shapes/fields.ts';
import { onlyDryRun, onlyPaging } from '../../platform/shapes/query.ts';
import { object } from '../../platform/shapes/shape.ts';
import { readLoads } from '../../services/imports/loads.ts';
import { runUndo } from '../../services/imports/over-http.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { loadView, undoView } from './present.ts';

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
    query: onlyDryRun,
    ifMatch: 'the dry run',
    returns: one(undoView),
    handle: (call, { params, query }) => runUndo(call, params.loadId, query.dryRun),
  }),
];
