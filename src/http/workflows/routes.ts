import { onlyPaging } from '../../platform/shapes/query.ts';
import { everyPage } from '../../services/paging.ts';
import { findRecentEntries, findTrail } from '../../services/requests/history.ts';
import { exportedFieldsFor } from '../../services/requests/own-fields.ts';
import { viewRequest } from '../../services/requests/view.ts';
import { findWorkflows } from '../../services/workflows/inbox.ts';
import { submitDraft } from '../../services/workflows/manage.ts';
import { editDraft, openCustomRequest } from '../../services/workflows/open.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { workflowColumns } from './columns.ts';
import { trailEntryView } from './present-trail.ts';
import { inboxRowView, workflowView } from './present.ts';
import {
  draftEdit,
  newWorkflow,
  requestParams as params,
  workflowExportQuery,
  workflowQuery,
} from './schemas.ts';

const returns = one(workflowView);

export const workflowRoutes = [
  route({
    method: 'post',
    path: '/workflows',
    summary: 'Open a custom request',
    needs: 'requests.act',
    body: newWorkflow,
    status: 201,
    returns,
    handle: (call, { body }) => openCustomRequest(call, body),
  }),
  route({
    method: 'get',
    path: '/workflows',
    summary: 'List requests of both kinds',
    needs: ['requests.read', 'claims.read'],
    query: workflowQuery,
    returns: paged(inboxRowView),
    handle: (call, { query }) => findWorkflows(call, query),
  }),
  route({
    method: 'get',
    path: '/workflows/export',
    summary: 'Export every request that matches',
    needs: ['requests.read', 'claims.read'],
    isHeavy: true,
    query: workflowExportQuery,
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const columns = workflowColumns(call, await exportedFieldsFor(call, query));
      const pages = await everyPage((page) => findWorkflows(call, { ...query, ...page }));
      return exported('requests', query.format, { columns, pages });
    },
  }),
  route({
    method: 'get',
    path: '/workflows/:requestId',
    summary: 'Read a request',
    needs: ['requests.read', 'claims.read'],
    params,
    returns,
    handle: (call, { params }) => viewRequest(call, params),
  }),
  route({
    method: 'patch',
    path: '/workflows/:requestId',
    summary: 'Edit a draft, or replace its levels',
    needs: 'requests.act',
    params,
    body: draftEdit,
    returns,
    handle: (call, { params, body }) => editDraft(call, params, body),
  }),
  route({
    method: 'post',
    path: '/workflows/:requestId/submit',
    summary: 'Submit a draft',
    needs: 'requests.act',
    params,
    returns,
    handle: (call, { params }) => submitDraft(call, params),
  }),
  route({
    method: 'get',
    path: '/workflows/:requestId/activities',
    summary: "List a request's trail, oldest first",
    needs: ['requests.read', 'claims.read'],
    params,
    query: onlyPaging,
    returns: paged(trailEntryView),
    handle: (call, { params, query }) => findTrail(call, params, query),
  }),
  route({
    method: 'get',
    path: '/activities',
    summary: 'List recent activity on the requests you can see',
    needs: ['requests.read', 'claims.read'],
    query: onlyPaging,
    returns: paged(trailEntryView),
    handle: (call, { query }) => findRecentEntries(call, query),
  }),
];
