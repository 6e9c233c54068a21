import type { PaymentStatus } from '../../../models/vocabulary.ts';
import type { DayRange } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { isInDraft, type Payment } from '../../domain/payments/payment.ts';
import { STEP_CLAIMS, type ResultSum } from '../../domain/payments/run.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys, replaceAll } from '../database/many.ts';
import { cursorAt, pageOf } from '../database/paging.ts';

export const findPayment = (db: Db, paymentId: string, session?: Tx): Promise<Payment | null> =>
  db.payments.findById(paymentId, null, { session }).lean();

export const paymentsOfRun = (db: Db, runId: string, session?: Tx): Promise<Payment[]> =>
  db.driver.payments.find({ runId }, { hint: 'run', sort: { _id: 1 }, batchSize: 1_000, session }).toArray();

/** The cautions of a draft's payments need each of their claims, so a page of them ends early at so many claims. */
export async function listPayments(db: Db, runId: string, request: PageRequest): Promise<Page<Payment>> {
  const page = await pageOf(
    db.driver.payments,
    { filters: [{ runId }], index: 'run', rising: '_id' },
    request,
  );
  let claims = 0;
  const limit = page.items.findIndex(
    (payment, position) =>
      isInDraft(payment) && (claims += payment.invoices.length) > LIMITS.cautionedClaims && position > 0,
  );
  return limit < 0 ? page : listPayments(db, runId, { ...request, limit });
}

export const cursorAfterPayment = (db: Db, { paymentId }: Payment): string =>
  cursorAt(db.driver.payments.collectionName, paymentId);

/** Counts and sums the payments of each of these runs by their status. */
export const sumResults = (db: Db, runIds: string[], session?: Tx): Promise<ResultSum[]> =>
  db.driver.payments
    .aggregate<ResultSum>(
      [
        { $match: { runId: { $in: runIds } } },
        {
          $group: {
            _id: { runId: '$runId', status: '$status' },
            payments: { $sum: 1 },
            netPaise: { $sum: '$netPaise' },
          },
        },
        { $project: { _id: 0, runId: '$_id.runId', status: '$_id.status', payments: 1, netPaise: 1 } },
      ],
      { hint: 'results', session },
    )
    .toArray();

export const savePayments = (db: Db, payments: Payment[], session: Tx): Promise<void> =>
  replaceAll(db.driver.payments, payments, ({ paymentId }) => paymentId, session);

/** Only a payment that was never approved may be deleted. The trails of its claims keep its number. */
export async function deletePayment(db: Db, paymentId: string, session: Tx): Promise<void> {
  await db.driver.payments.deleteOne({ _id: paymentId }, { session });
}

export const pendingPaymentsTo = (db: Db, dealerId: string, session?: Tx): Promise<Payment[]> =>
  db.driver.payments
    .find({ taxpayerKeys: dealerId, status: 'PENDING' }, { hint: 'taxpayer', sort: { _id: 1 }, session })
    .toArray();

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

/**
 * Gives the payments that have an entry in these days. It gives at most one more than a statement holds, so that the
 * caller can tell that there are too many.
 */
export const paymentsMadeTo = (
  db: Db,
  dealerId: string,
  { from = '0', to = '9' }: DayRange,
  session: Tx,
): Promise<Payment[]> =>
  db.driver.payments
    .find(
      { taxpayerKeys: dealerId, entries: { $elemMatch: { date: { $gte: from, $lte: to } } } },
      { hint: 'taxpayer', limit: LIMITS.statementRows + 1, session },
    )
    .toArray();

/** Gives these dealers' bank payments, oldest first, without those of a cancelled run and without their long lists. */
export const bankPaymentsTo = (
  db: Db,
  dealerIds: string[],
  statuses: PaymentStatus[],
  session?: Tx,
): Promise<Payment[]> =>
  db.driver.payments
    .find(
      {
        taxpayerKeys: { $in: dealerIds },
        method: 'BANK',
        status: { $in: statuses },
        $or: [{ status: 'PENDING' }, { isApproved: true }],
      },
      {
        hint: 'taxpayer',
        sort: { _id: 1 },
        projection: { invoices: { $slice: 0 }, entries: { $slice: 0 } },
        session,
      },
    )
    .toArray();

/** Finds the payments with one of these references, as it is given or in capitals or small letters. */
export function paymentsWithReferences(db: Db, references: string[], session?: Tx): Promise<Payment[]> {
  const spellings = references.flatMap((each) => [each, each.toUpperCase(), each.toLowerCase()]);
  return findByKeys(db.driver.payments, 'reference', unique(spellings), session);
}

export const findPayments = (db: Db, paymentIds: string[], session: Tx): Promise<Payment[]> =>
  findByKeys(db.driver.payments, '_id', paymentIds, session);
