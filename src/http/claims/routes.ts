import { openClaim } from '../../services/requests/open.ts';
import * as settle from '../../services/settlement/settlement.ts';
import { viewRequest } from '../../services/requests/view.ts';
import { formRoutes } from '../forms/routes.ts';
import { one } from '../replies.ts';
import { route } from '../route.ts';
import { requestParams as params, withReason } from '../workflows/schemas.ts';
import { claimView } from './present.ts';
import { creditNote, invoice, newClaim } from './schemas.ts';

const returns = one(claimView);

export const claimRoutes = [
  route({
    method: 'post',
    path: '/dealer-claims',
    summary: 'Open a claim for a dealer',
    needs: 'STAFF',
    body: newClaim,
    status: 201,
    returns,
    handle: (call, { body }) => openClaim(call, body),
  }),
  route({
    method: 'get',
    path: '/dealer-claims/:requestId',
    summary: 'Read a claim',
    params,
    returns,
    handle: (call, { params }) => viewRequest(call, { ...params, claimsOnly: true }),
  }),
  ...formRoutes('/dealer-claims', returns),
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/invoice',
    summary: 'Record the invoice for the payable amount',
    params,
    body: invoice,
    returns,
    handle: (call, { params, body }) => settle.invoice(call, params.requestId, body),
  }),
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/invoice/void',
    summary: 'Void the invoice',
    params,
    body: withReason,
    returns,
    handle: (call, { params, body }) => settle.voidSettlement(call, params.requestId, 'invoice', body.reason),
  }),
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/credit-note',
    summary: 'Record the credit note that settles the invoice',
    params,
    body: creditNote,
    returns,
    handle: (call, { params, body }) => settle.creditNote(call, params.requestId, body),
  }),
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/credit-note/void',
    summary: 'Void the credit note',
    params,
    body: withReason,
    returns,
    handle: (call, { params, body }) =>
      settle.voidSettlement(call, params.requestId, 'creditNote', body.reason),
  }),
];
