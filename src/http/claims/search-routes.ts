import { filterValuesFor } from '../../services/claims/filter-values.ts';
import { findClaims, findLines, sumClaims } from '../../services/claims/search.ts';
import { everyPage } from '../../services/paging.ts';
import { exportedFieldsFor } from '../../services/requests/own-fields.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { claimColumns, lineColumns } from './columns.ts';
import { claimPage, filterValuesView, lineRowView, totalsView } from './present-rows.ts';
import * as schemas from './schemas.ts';

export const claimSearchRoutes = [
  route({
    method: 'get',
    path: '/dealer-claims',
    summary: 'Filter claims',
    needs: ['requests.read', 'claims.read'],
    query: schemas.claimQuery,
    returns: claimPage,
    handle: (call, { query }) => findClaims(call, query),
  }),
  route({
    method: 'get',
    path: '/dealer-claims/totals',
    summary: 'Count and sum the claims that match',
    needs: ['requests.read', 'claims.read'],
    query: schemas.totalsQuery,
    returns: one(totalsView),
    handle: (call, { query }) => sumClaims(call, query),
  }),
  route({
    method: 'get',
    path: '/dealer-claims/export',
    summary: 'Export every claim that matches',
    needs: ['requests.read', 'claims.read'],
    isHeavy: true,
    query: schemas.claimExportQuery,
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const known = await exportedFieldsFor(call, { ...query, templateType: ['DEALER_CLAIM'] });
      const pages = await everyPage((page) => findClaims(call, { ...query, ...page, withSettlement: true }));
      return exported('dealer-claims', query.format, { columns: claimColumns(call, known), pages });
    },
  }),
  route({
    method: 'get',
    path: '/filter-values',
    summary: 'List the regions, states, categories and activity types that you can filter by',
    needs: ['requests.read', 'claims.read'],
    returns: one(filterValuesView),
    handle: filterValuesFor,
  }),
  route({
    method: 'get',
    path: '/cost-items',
    summary: 'Filter single lines across claims',
    needs: ['requests.read', 'claims.read'],
    query: schemas.lineQuery,
    returns: paged(lineRowView),
    handle: (call, { query }) => findLines(call, query),
  }),
  route({
    method: 'get',
    path: '/cost-items/export',
    summary: 'Export every line that matches',
    needs: ['requests.read', 'claims.read'],
    isHeavy: true,
    query: schemas.lineExportQuery,
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const pages = await everyPage((page) => findLines(call, { ...query, ...page }));
      return exported('cost-items', query.format, { columns: lineColumns(call), pages });
    },
  }),
];
