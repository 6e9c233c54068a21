import type { DayRange } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Payment } from '../../domain/payments/payment.ts';
import { taxpayerKeysOfInvoice, type EarlierSettlements } from '../../domain/payments/prepare.ts';
import { STEP_CLAIMS } from '../../domain/payments/run.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db, Tx } from '../database/db.ts';
import { pageOf } from '../database/paging.ts';
import { creditedFacets } from '../settlement/facets.ts';

export const findPayment = (db: Db, paymentId: string, session?: Tx): Promise<Payment | null> =>
  db.payments.findById(paymentId, null, { session }).lean();

export const paymentsOfRun = (db: Db, runId: string, session?: Tx): Promise<Payment[]> =>
  db.driver.payments.find({ runId }, { hint: 'run', sort: { _id: 1 }, batchSize: 1_000, session }).toArray();

export const listPayments = (db: Db, runId: string, page: PageRequest): Promise<Page<Payment>> =>
  pageOf(db.driver.payments, { filters: [{ runId }], index: 'run', rising: '_id' }, page);

/**
 * Replaces each payment whole. Unless it is new it must have been read in this transaction, or a change made
 * meanwhile would be overwritten.
 */
export async function savePayments(db: Db, payments: Payment[], session: Tx): Promise<void> {
  const writes = payments.map((payment) => ({
    replaceOne: { filter: { _id: payment.paymentId }, replacement: payment, upsert: true },
  }));
  if (writes.length > 0) await db.driver.payments.bulkWrite(writes, { session });
}

export async function markAllForStep(db: Db, runId: string, session: Tx): Promise<void> {
  await db.payments.updateMany({ runId }, { $set: { needsStep: true } }, { session });
}

/**
 * Gives the payments for a run's next step: as many as hold STEP_CLAIMS claims together. A payment with more claims
 * than that gets a step of its own.
 */
export async function paymentsForStep(db: Db, runId: string, session: Tx): Promise<Payment[]> {
  const waiting = await db.driver.payments
    .find({ runId, needsStep: true }, { hint: 'steps', limit: STEP_CLAIMS, session })
    .toArray();
  let claims = 0;
  return waiting.filter(
    ({ invoices }, position) => (claims += invoices.length) <= STEP_CLAIMS || position === 0,
  );
}

export async function earlierSettlements(
  db: Db,
  taxpayerKeys: string[],
  financialYears: string[],
  session: Tx,
): Promise<EarlierSettlements> {
  const payments = await db.driver.payments
    .find(
      {
        taxpayerKeys: { $in: taxpayerKeys },
        status: { $ne: 'FAILED' },
        'invoices.financialYear': { $in: financialYears },
      },
      {
        hint: 'taxpayer',
        projection: { taxpayerKeys: 1, invoices: 1, withholding: 1, tdsPaise: 1 },
        session,
      },
    )
    .toArray();
  const claims = await db.driver.claims
    .find(
      { facets: { $in: financialYears.flatMap((year) => creditedFacets(year, taxpayerKeys)) } },
      { hint: 'facets', projection: { 'dealer.userId': 1, invoice: 1 }, session },
    )
    .toArray();
  const byHand = claims.flatMap(({ dealer, invoice }) =>
    invoice ? { ...invoice, taxpayerKeys: taxpayerKeysOfInvoice(dealer.userId, invoice) } : [],
  );
  return { payments, byHand };
}

/** Gives at most one more than a statement holds, so that the caller can tell that there are too many. */
export const paymentsMadeTo = (
  db: Db,
  dealerId: string,
  { from = '0', to = '9' }: DayRange,
  session: Tx,
): Promise<Payment[]> =>
  db.payments
    .find({ taxpayerKeys: dealerId, status: 'PAID', date: { $gte: from, $lte: to } }, null, {
      hint: 'taxpayer',
      limit: LIMITS.statementRows + 1,
      session,
    })
    .lean();
