import { toRupees } from '../../domain/money.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { onlyPaging } from '../../platform/shapes/query.ts';
import { described, list, nullable, object } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import * as holds from '../../services/payments/dealer-holds.ts';
import { dealerCodeParams as params } from '../people/schemas.ts';
import { etagField, etagOf, one, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, instant, person, string, view } from '../routing/views.ts';
import { withReason } from '../workflows/schemas.ts';

const editionOf = ({ hold }: holds.HoldView): number => EDITABLE.hold.editionOf(hold);

const holdView = view(
  'DealerHold',
  object({
    dealerCode: string,
    dealerName: string,
    isOnHold: boolean,
    reason: nullable(string),
    heldBy: nullable(person),
    heldAt: nullable(instant),
    pendingPayments: described(
      list(object({ paymentId: string, paymentNumber: string, runId: string, netAmount: amount })),
      'Its approved payments without a result, which may be at the bank',
    ),
    etag: etagField,
  }),
  (held: holds.HoldView) => ({
    dealerCode: held.dealer.dealerCode ?? '',
    dealerName: held.dealer.displayName,
    isOnHold: held.hold !== null,
    reason: held.hold?.reason ?? null,
    heldBy: held.hold?.by ?? null,
    heldAt: held.hold?.at ?? null,
    pendingPayments: held.pendingPayments.map(({ paymentId, paymentNumber, runId, netPaise }) => ({
      paymentId,
      paymentNumber,
      runId,
      netAmount: toRupees(netPaise),
    })),
    etag: etagOf(editionOf(held)),
  }),
  editionOf,
);

const command = {
  method: 'post',
  needs: 'holds.write',
  ifMatch: 'the hold',
  params,
  body: withReason,
  returns: oneWithWarnings(holdView),
} as const;

export const holdRoutes = [
  route({
    method: 'get',
    path: '/holds',
    summary: 'List the dealers who are on hold, by code',
    needs: 'payments.read',
    query: onlyPaging,
    returns: paged(holdView),
    handle: (call, { query }) => holds.listHolds(call, query),
  }),
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/hold',
    summary: 'Read whether a dealer is on hold, and why',
    needs: 'payments.read',
    params,
    returns: one(holdView),
    handle: (call, { params }) => holds.readHold(call, params.dealerCode),
  }),
  route({
    ...command,
    path: '/dealers/code/:dealerCode/hold',
    summary: 'Stop every way of paying a dealer, and take it out of the runs that are not yet approved',
    handle: (call, { params, body }) => holds.holdDealer(call, params.dealerCode, body.reason),
  }),
  route({
    ...command,
    path: '/dealers/code/:dealerCode/release',
    summary: 'Let a dealer who is on hold be paid again',
    handle: (call, { params, body }) => holds.releaseDealer(call, params.dealerCode, body.reason),
  }),
];
