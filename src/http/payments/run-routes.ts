import { PAYMENT_METHODS, RUN_STATUSES } from '../../../models/vocabulary.ts';
import { MODES } from '../../domain/banks/layout.ts';
import { LIMITS } from '../../domain/limits.ts';
import { XLSX_TYPE } from '../../files/output/write-table.ts';
import { boolean, day, id, optionalText, text } from '../../platform/shapes/fields.ts';
import { commaList, datedTableQuery, onlyPaging, pageQuery } from '../../platform/shapes/query.ts';
import {
  described,
  list,
  maybe,
  object,
  oneOf,
  optional,
  withDefault,
  type ShapesOf,
} from '../../platform/shapes/shape.ts';
import { bankFileOf } from '../../services/banks/bank-file.ts';
import { CLAIM_PARAMETERS } from '../../services/claims/search.ts';
import { listHeldClaims, listPayments, listRuns, readRun } from '../../services/payments/find.ts';
import { reportResults, reportResultsFromFile } from '../../services/payments/results.ts';
import * as runs from '../../services/payments/runs.ts';
import { layoutCode } from '../banks/schemas.ts';
import { download, one, oneWithChanges, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { withReason } from '../workflows/schemas.ts';
import { heldView, paymentView, resultChangeView, runView } from './present.ts';

const newRun = object({
  method: oneOf(PAYMENT_METHODS),
  date: day,
  requestIds: described(
    optional(list(text(LIMITS.nameLength), { min: 1, max: LIMITS.namedClaims })),
    'Ids or numbers of claims',
  ),
  filter: described(
    optional(object(CLAIM_PARAMETERS)),
    'As on `GET /dealer-claims`. With neither, the run takes every unpaid invoice',
  ),
  includeFlagged: optional(boolean),
  refuseEmpty: described(
    optional(boolean),
    'Where no invoice is found, answers 409 instead of making an empty run',
  ),
} satisfies ShapesOf<runs.RunInput>);

const result = object({
  paymentId: text(LIMITS.codeLength),
  status: oneOf(['PAID', 'FAILED']),
  reference: optionalText(LIMITS.codeLength),
  date: described(maybe(day), 'Today, unless given'),
  failureReason: optionalText(LIMITS.failureReasonLength),
});

const params = object({ runId: id });
const lookup = { method: 'get', params } as const;
const command = {
  method: 'post',
  params,
  ifMatch: 'the run',
  returns: one(runView),
} as const;

export const runRoutes = [
  route({
    method: 'post',
    path: '/payment-runs',
    summary: 'Make a run: one payment for each dealer with invoiced claims',
    needs: 'payments.prepare',
    isHeavy: true,
    body: newRun,
    status: 201,
    returns: oneWithWarnings(runView),
    handle: (call, { body }) => runs.createRun(call, body),
  }),
  route({
    method: 'get',
    path: '/payment-runs',
    summary: 'List runs, newest first',
    needs: 'runs.read',
    query: object({ status: commaList(oneOf(RUN_STATUSES)), ...pageQuery }),
    returns: paged(runView),
    handle: (call, { query }) => listRuns(call, query),
  }),
  route({
    ...lookup,
    path: '/payment-runs/:runId',
    summary: 'Read a run',
    needs: 'runs.read',
    returns: one(runView),
    handle: (call, { params }) => readRun(call, params.runId),
  }),
  route({
    ...lookup,
    path: '/payment-runs/:runId/payments',
    summary: "List a run's payments",
    needs: 'runs.read',
    query: object({
      cautioned: described(optional(boolean), 'Only those with cautions. A page can end early, and be empty'),
      ...pageQuery,
    }),
    returns: paged(paymentView),
    handle: (call, { params, query }) => listPayments(call, params.runId, query),
  }),
  route({
    ...lookup,
    path: '/payment-runs/:runId/held',
    summary: 'List the claims that a run does not pay, and why',
    needs: 'runs.read',
    query: onlyPaging,
    returns: paged(heldView),
    handle: (call, { params, query }) => listHeldClaims(call, params.runId, query),
  }),
  route({
    ...command,
    path: '/payment-runs/:runId/approve',
    summary: 'Approve a run that someone else made',
    needs: 'payments.approve',
    isHeavy: true,
    handle: (call, { params }) => runs.approveRun(call, params.runId),
  }),
  route({
    ...command,
    path: '/payment-runs/:runId/cancel',
    summary: 'Cancel a run that is not approved',
    needs: 'payments.prepare',
    isHeavy: true,
    body: withReason,
    handle: (call, { params, body }) => runs.cancelRun(call, params.runId, body.reason),
  }),
  route({
    ...lookup,
    path: '/payment-runs/:runId/bank-file',
    summary: 'Download the payments that have no result yet, as a file for the bank',
    needs: 'runs.read',
    isHeavy: true,
    query: object({
      format: described(
        withDefault(layoutCode, 'csv'),
        '`csv`, `pain.001`, or the code of a layout, such as `hdfc`, `icici` or `axis`',
      ),
      mode: described(optional(oneOf(MODES)), 'For a bank that takes a pain.001 file for each mode'),
    }),
    returns: download('text/csv', 'application/xml', 'text/plain', XLSX_TYPE),
    handle: (call, { params, query }) => bankFileOf(call, params.runId, query),
  }),
  route({
    ...command,
    path: '/payment-runs/:runId/results',
    summary: "Report the bank's results, all or none",
    needs: 'payments.prepare',
    isHeavy: true,
    body: object({ results: list(result, { min: 1, max: LIMITS.results }) }),
    returns: oneWithWarnings(runView),
    handle: (call, { params, body }) =>
      reportResults(
        call,
        params.runId,
        body.results.map((entry, position) => ({ ...entry, path: `results.${position}` })),
      ),
  }),
  route({
    ...command,
    path: '/payment-runs/:runId/results/import',
    summary:
      "Do the same from pain.002, a layout's file of results, or a table with the columns paymentId and status",
    needs: 'payments.prepare',
    isHeavy: true,
    takesFile: 'table',
    ifMatch: 'the dry run, or of the run',
    query: object({
      ...datedTableQuery,
      layout: described(optional(layoutCode), 'Needed only if the file fits several layouts'),
    }),
    returns: oneWithChanges(runView, resultChangeView),
    handle: (call, { params, query, body }) =>
      reportResultsFromFile(call, params.runId, { ...query, bytes: body as Buffer }),
  }),
];
