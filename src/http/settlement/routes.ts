import { lateBookingWarnings } from '../../domain/journal/booking-day.ts';
import { formatPaise } from '../../domain/money.ts';
import { ratesOf, rateWarnings } from '../../domain/settlement/gst.ts';
import type { RequestView } from '../../services/requests/view.ts';
import * as settlement from '../../services/settlement/settlement.ts';
import { claimView } from '../claims/present.ts';
import { one, oneWithWarnings } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { requestParams as params, withReason } from '../workflows/schemas.ts';
import { creditNote, invoice } from './schemas.ts';

const returns = one(claimView);

function invoiceWarnings({ claim }: RequestView): string[] {
  if (!claim?.invoice) return [];
  const { invoiceDate, bookedOn } = claim.invoice;
  return [
    ...rateWarnings(ratesOf(claim.invoice), invoiceDate),
    ...lateBookingWarnings('this invoice', invoiceDate, bookedOn),
  ];
}

const debtWarnings = ({ dealerDebtPaise }: RequestView): string[] =>
  dealerDebtPaise
    ? [
        `The dealer still owes ${formatPaise(dealerDebtPaise)} from recoveries. A credit note by hand nets none of it.`,
      ]
    : [];

const warnedClaim = oneWithWarnings(claimView);

/** The warnings are added while the answer is made, so that a repeat under an idempotency key has them too. */
const claimWith = (warningsOf: (view: RequestView) => string[]): typeof warnedClaim => ({
  ...warnedClaim,
  render: (view, call) => warnedClaim.render({ ...view, warnings: warningsOf(view) }, call),
});

export const settlementRoutes = [
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/withdraw',
    summary: 'Cancel an approved claim that has no invoice, and give its budget the money back',
    needs: 'claims.withdraw',
    params,
    body: withReason,
    returns,
    handle: (call, { params, body }) => settlement.withdrawClaim(call, params.requestId, body.reason),
  }),
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/invoice',
    summary: 'Record the invoice for the payable amount',
    needs: ['requests.act', 'invoices.write'],
    params,
    body: invoice,
    returns: claimWith(invoiceWarnings),
    handle: (call, { params, body }) => settlement.invoice(call, params.requestId, body),
  }),
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/invoice/void',
    summary: 'Void the invoice',
    needs: ['requests.act', 'invoices.write'],
    params,
    body: withReason,
    returns,
    handle: (call, { params, body }) =>
      settlement.voidSettlement(call, params.requestId, 'invoice', body.reason),
  }),
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/credit-note',
    summary: 'Record the credit note that settles the invoice',
    needs: ['creditNotes.write', 'requests.act'],
    params,
    body: creditNote,
    returns: claimWith(debtWarnings),
    handle: (call, { params, body }) => settlement.creditNote(call, params.requestId, body),
  }),
  route({
    method: 'post',
    path: '/dealer-claims/:requestId/credit-note/void',
    summary: 'Void the credit note',
    needs: ['creditNotes.write', 'requests.act'],
    params,
    body: withReason,
    returns,
    handle: (call, { params, body }) =>
      settlement.voidSettlement(call, params.requestId, 'creditNote', body.reason),
  }),
];
