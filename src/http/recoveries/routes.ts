import { RECOVERY_STATUSES } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean, code, day, id, positiveRupees, text } from '../../platform/shapes/fields.ts';
import { commaList, formatQuery, pageQuery } from '../../platform/shapes/query.ts';
import { described, object, oneOf, optional, type ShapesOf } from '../../platform/shapes/shape.ts';
import { everyPage } from '../../services/paging.ts';
import * as commands from '../../services/recoveries/commands.ts';
import { listRecoveries, readRecovery, type RecoveryQuery } from '../../services/recoveries/find.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { requestParams, withReason } from '../workflows/schemas.ts';
import { recoveryColumns, recoveryView } from './present.ts';

const amountOrAll = described(optional(positiveRupees), 'Left out, it is all that the dealer still owes');
const reason = described(text(LIMITS.remarkLength), 'The dealer reads it, once this has taken effect');
const reference = described(text(LIMITS.codeLength), "The bank's reference of the repayment");

const filters = {
  status: commaList(oneOf(RECOVERY_STATUSES)),
  dealerCode: optional(code),
  requestId: described(optional(text(LIMITS.nameLength)), "A claim's id or its number"),
  toApprove: described(optional(boolean), 'Whether the recovery, or a waiver of it, waits for approval'),
} satisfies ShapesOf<RecoveryQuery>;

const params = object({ recoveryId: id });
const lookup = { method: 'get', needs: ['payments.read', 'business.read'] } as const;
const command = {
  method: 'post',
  needs: 'recoveries.write',
  ifMatch: 'the recovery',
  params,
  returns: oneWithWarnings(recoveryView),
} as const;

export const recoveryRoutes = [
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/recoveries',
    summary: 'Ask to take back money that was paid for a claim',
    needs: 'recoveries.write',
    params: requestParams,
    body: object({ amount: described(positiveRupees, 'Rupees, without GST'), reason }),
    status: 201,
    returns: oneWithWarnings(recoveryView),
    handle: (call, { params, body }) => commands.requestRecovery(call, params.requestId, body),
  }),
  route({
    ...lookup,
    path: '/recoveries',
    summary: 'List recoveries, newest first. A dealer finds its own, once they are approved',
    query: object({ ...filters, ...pageQuery }),
    returns: paged(recoveryView),
    handle: (call, { query }) => listRecoveries(call, query),
  }),
  route({
    ...lookup,
    path: '/recoveries/export',
    summary: 'Export every recovery that matches',
    isHeavy: true,
    query: object({ ...filters, ...formatQuery }),
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const pages = await everyPage((page) => listRecoveries(call, { ...query, ...page }));
      return exported('recoveries', query.format, { columns: recoveryColumns(call), pages });
    },
  }),
  route({
    ...lookup,
    path: '/recoveries/:recoveryId',
    summary: 'Read a recovery',
    params,
    returns: one(recoveryView),
    handle: (call, { params }) => readRecovery(call, params.recoveryId),
  }),
  route({
    ...command,
    path: '/recoveries/:recoveryId/approve',
    summary: 'Approve a recovery, or a waiver of it, that someone else asked for',
    needs: 'recoveries.approve',
    handle: (call, { params }) => commands.approveRecovery(call, params.recoveryId),
  }),
  route({
    ...command,
    path: '/recoveries/:recoveryId/cancel',
    summary: 'Cancel a recovery, or a waiver of it, that is not approved',
    body: withReason,
    handle: (call, { params, body }) => commands.cancelRecovery(call, params.recoveryId, body.reason),
  }),
  route({
    ...command,
    path: '/recoveries/:recoveryId/repaid',
    summary: 'Record that the dealer has paid the money back',
    body: object({ date: day, reference, amount: amountOrAll }),
    handle: (call, { params, body }) => commands.recordRepayment(call, params.recoveryId, body),
  }),
  route({
    ...command,
    path: '/recoveries/:recoveryId/repaid/void',
    summary: 'Void a repayment, so that the dealer owes it again',
    body: object({ reference, reason }),
    handle: (call, { params, body }) => commands.voidRepayment(call, params.recoveryId, body),
  }),
  route({
    ...command,
    path: '/recoveries/:recoveryId/waive',
    summary: 'Ask to let the dealer keep what it still owes. Someone else must approve that',
    body: object({ reason, amount: amountOrAll }),
    handle: (call, { params, body }) => commands.requestWaiver(call, params.recoveryId, body),
  }),
];
