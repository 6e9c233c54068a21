import type { Document } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { SettlementState } from '../../../models/vocabulary.ts';
import { dayOf, type DayRange, type Span } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { expectedPaymentDate } from '../../domain/settlement/invoice.ts';
import type { Owed, StatementClaim } from '../../domain/settlement/statement.ts';
import type { Config } from '../../platform/config.ts';
import { claimOf, LISTED_CLAIM_FIELDS } from '../claims/mapping.ts';
import type { Db, Tx } from '../database/db.ts';
import { allOf, anyOf, idsIn } from '../database/filters.ts';
import { facets } from '../requests/facets.ts';

/**
 * Finds a dealer's claims by user id, because a dealer's code can change. A dealer is a viewer of each of its claims,
 * so the `viewer` facet lets the query use an index.
 */
export const ofDealer = (dealerId: string): Document => ({
  facets: anyOf(facets('viewer', [dealerId])),
  'dealer.userId': dealerId,
});

/** Gives at most one claim more than a statement holds, so that the caller can tell that there are too many. */
const findClaims = (db: Db, filters: Document[], session: Tx): Promise<ClaimDocument[]> =>
  db.claims
    .find(
      allOf(filters),
      { ...LISTED_CLAIM_FIELDS, requestNumber: 1, status: 1, settlementState: 1, createdAt: 1, voided: 1 },
      { session, hint: 'facets', sort: { _id: 1 }, limit: LIMITS.statementRows + 1 },
    )
    .lean<ClaimDocument[]>();

export async function claimsOpenedIn(
  db: Db,
  dealerId: string,
  span: Span,
  { TIME_ZONE, PAYMENT_TERMS_DAYS }: Config,
  session: Tx,
): Promise<StatementClaim[]> {
  const claims = await findClaims(db, [ofDealer(dealerId), ...idsIn(span)], session);
  const workflows = await db.workflows
    .find({ _id: { $in: claims.map(({ _id }) => _id) } }, { title: 1 }, { session })
    .lean();
  const titles = new Map(workflows.map(({ _id, title }) => [_id, title]));
  return claims.map((document) => ({
    ...claimOf(document),
    requestId: document._id,
    requestNumber: document.requestNumber,
    title: titles.get(document._id) ?? '',
    status: document.status,
    settlementState: document.settlementState,
    openedOn: dayOf(document.createdAt, TIME_ZONE),
    expectedPaymentDate: expectedPaymentDate(claimOf(document), PAYMENT_TERMS_DAYS),
  }));
}

/** Gives the claims with a credit note of these days, and those with a voided one that may concern them. */
export function claimsCreditedIn(
  db: Db,
  dealerId: string,
  { from = '0', to = '9' }: DayRange,
  session: Tx,
): Promise<ClaimDocument[]> {
  const $or = [{ 'creditNote.date': { $gte: from, $lte: to } }, { 'voided.creditNote.date': { $lte: to } }];
  return findClaims(db, [ofDealer(dealerId), { $or }], session);
}

export async function owedTo(db: Db, dealerId: string, session: Tx): Promise<Owed> {
  const sumIf = (state: SettlementState, amount: string): { $sum: Document } => ({
    $sum: { $cond: [{ $eq: ['$settlementState', state] }, amount, 0] },
  });
  const [owed] = await db.claims.aggregate<Owed>(
    [
      { $match: { ...ofDealer(dealerId), status: 'APPROVED' } },
      {
        $group: {
          _id: null,
          awaitingInvoicePaise: sumIf('AWAITING_INVOICE', '$budgetTracking.payableAmount'),
          invoicedPaise: sumIf('AWAITING_CREDIT_NOTE', '$invoice.totalPaise'),
          withheldPaise: sumIf('AWAITING_CREDIT_NOTE', '$invoice.tds.tdsPaise'),
        },
      },
    ],
    { hint: 'facets', session },
  );
  return owed ?? { awaitingInvoicePaise: 0, invoicedPaise: 0, withheldPaise: 0 };
}

export const isOwedOutside = async (
  db: Db,
  dealerId: string,
  regions: string[],
  session: Tx,
): Promise<boolean> =>
  (await db.driver.claims.findOne(
    {
      ...ofDealer(dealerId),
      'dealer.region': { $nin: regions },
      settlementState: { $in: ['AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE'] },
    },
    { projection: { _id: 1 }, hint: 'facets', session },
  )) !== null;
