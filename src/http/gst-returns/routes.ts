import type { GstReturn } from '../../domain/gst-returns/gst-return.ts';
import { boolean, code, gstin, matching } from '../../platform/shapes/fields.ts';
import { onlyPaging, tableQuery } from '../../platform/shapes/query.ts';
import { described, nullable, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import {
  listGstReturns,
  LOAD_OUTCOMES,
  loadGstReturn,
  removeGstReturn,
  type LoadedReturn,
} from '../../services/gst-returns/gst-returns.ts';
import type { SavedFile } from '../../services/imports/uploads.ts';
import { etagField, etagOf, one, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { count, instant, person, pickFields, string, view } from '../routing/views.ts';
import { matchRoutes } from './match-routes.ts';
import { unpaidRoutes } from './unpaid-routes.ts';

const fields = {
  returnId: string,
  gstin: described(string, "The company's registration"),
  period: described(string, 'The month, such as 2027-03'),
  generatedOn: nullable(string),
  fileName: string,
  invoices: described(count, 'Those of suppliers who were dealers when it was loaded'),
  amendments: described(count, 'How many of those amend an earlier invoice'),
  otherInvoices: described(count, 'Those of other suppliers. They are not matched'),
  otherSuppliers: count,
  loadedAt: instant,
  loadedBy: person,
};

const returnView = view('GstReturn', object({ ...fields, etag: etagField }), (gstReturn: GstReturn) => ({
  ...pickFields(fields, gstReturn),
  etag: etagOf(EDITABLE.gstReturn.editionOf(gstReturn)),
}));

const loadFields = {
  ...fields,
  outcome: described(
    oneOf(LOAD_OUTCOMES),
    'What the file does to the GST return of its registration and month',
  ),
  dryRun: boolean,
};

const loadView = view(
  'GstReturnLoad',
  object(loadFields),
  (loaded: LoadedReturn) => pickFields(loadFields, loaded),
  ({ planEdition }) => planEdition,
);

export const gstReturnRoutes = [
  route({
    method: 'post',
    path: '/gst-returns',
    summary: "Load a GSTR-2B from the portal's JSON, Excel or ZIP file, all or nothing",
    needs: 'gstReturns.write',
    takesFile: 'import',
    isHeavy: true,
    query: object({
      dryRun: tableQuery.dryRun,
      gstin: described(optional(gstin), "The company's registration, for a file that does not say"),
      period: described(
        optional(matching(/^20\d\d-(0[1-9]|1[0-2])$/, 'a month such as 2027-03')),
        'The month, for a file that does not say',
      ),
    }),
    ifMatch: 'the dry run',
    returns: oneWithWarnings(loadView),
    handle: (call, { query, body }) => loadGstReturn(call, body as SavedFile, query),
  }),
  route({
    method: 'get',
    path: '/gst-returns',
    summary: 'List the GST returns that are loaded, the latest month first',
    needs: 'gstReturns.read',
    query: onlyPaging,
    returns: paged(returnView),
    handle: (call, { query }) => listGstReturns(call, query),
  }),
  ...matchRoutes,
  ...unpaidRoutes,
  route({
    method: 'delete',
    path: '/gst-returns/:returnId',
    summary: 'Remove a GST return that was loaded by mistake',
    needs: 'gstReturns.write',
    params: object({ returnId: code }),
    ifMatch: 'the GST return',
    returns: one(returnView),
    handle: (call, { params }) => removeGstReturn(call, params.returnId),
  }),
];
