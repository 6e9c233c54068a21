// Format 5 stores what it takes to ask for a second person on every path to a payment, and what keeps a past statement
// as it was. All of it can be worked out from the data of format 4, except who imported a claim.
import { dayOf } from '../../domain/calendar/days.ts';
import type { Voucher } from '../../domain/journal/vouchers.ts';
import { unique } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import type { Payment, PaymentEntry } from '../../domain/payments/payment.ts';
import { programmeBudgetOf } from '../../domain/programmes/programme.ts';
import type { FailedPayment } from '../../domain/settlement/documents.ts';
import type { Config } from '../../platform/config.ts';
import { batchesOf } from '../database/batching.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { loadClaims } from '../requests/load.ts';
import { toStoredRequest } from '../requests/mapping.ts';

/** Only an added level can have had a dealer's vote that looked like an employee's. */
async function markDealersVotes({ driver }: Db): Promise<void> {
  const hasAddedVote = { approvalLevels: { $elemMatch: { origin: 'ADDED', 'votes.0': { $exists: true } } } };
  for await (const { _id, approvalLevels } of driver.workflows.find(hasAddedVote, NO_TIME_LIMIT)) {
    const voterIds = approvalLevels.flatMap(({ origin, votes }) =>
      origin === 'ADDED' ? votes.map(({ castById }) => castById) : [],
    );
    const dealerIds = await driver.users.distinct('_id', {
      _id: { $in: voterIds },
      dealerCode: { $ne: null },
    });
    if (dealerIds.length > 0)
      await driver.workflows.updateOne(
        { _id },
        { $set: { 'approvalLevels.$[level].votes.$[vote].isByDealer': true } },
        { arrayFilters: [{ 'level.origin': 'ADDED' }, { 'vote.castById': { $in: dealerIds } }] },
      );
  }
}

async function addFailedPayments({ driver }: Db): Promise<void> {
  for await (const { invoices } of driver.payments.find(
    { status: 'FAILED', method: 'BANK', isApproved: true },
    NO_TIME_LIMIT,
  ))
    for (const { requestId } of invoices) {
      const results = await driver.trail
        .find({ requestId, type: { $in: ['PAYMENT_PAID', 'PAYMENT_FAILED'] } }, { sort: { sequence: 1 } })
        .toArray();
      const failedPayments = results.flatMap(({ type, actor, details }, position): FailedPayment[] =>
        type === 'PAYMENT_FAILED' && actor
          ? [
              {
                paymentNumber: details.paymentNumber as string,
                wasPaid: results[position - 1]?.type === 'PAYMENT_PAID',
                reportedBy: actor,
              },
            ]
          : [],
      );
      await driver.claims.updateOne({ _id: requestId }, { $set: { failedPayments } });
    }
}

/** Marks the claims that may yet be paid, and that were opened on a programme's money once that had begun. */
async function markBypassedProgrammes({ driver }: Db, { TIME_ZONE }: Config): Promise<void> {
  const programmes = await driver.programmes.find().toArray();
  if (programmes.length === 0) return;
  const candidates = driver.claims.find(
    {
      budgetCode: { $ne: null },
      programmeCode: null,
      settlementState: { $ne: 'SETTLED' },
      status: { $nin: ['CANCELLED', 'REJECTED'] },
    },
    { projection: { budgetCode: 1, createdAt: 1 }, ...NO_TIME_LIMIT },
  );
  for await (const claims of batchesOf(candidates, 500)) {
    const budgets = await driver.budgets
      .find({ _id: { $in: unique(claims.map(({ budgetCode }) => budgetCode ?? '')) } })
      .toArray();
    const writes = claims.flatMap(({ _id, budgetCode, createdAt }) => {
      const funding = programmeBudgetOf(budgets.filter((budget) => budget.budgetCode === budgetCode));
      const programme = programmes.find(
        (each) => each.budgetCode === funding && each.from <= dayOf(createdAt, TIME_ZONE),
      );
      return programme
        ? {
            updateOne: {
              filter: { _id },
              update: { $set: { bypassedProgrammeCode: programme.programmeCode } },
            },
          }
        : [];
    });
    if (writes.length > 0) await driver.claims.bulkWrite(writes);
  }
}

/** An unpaid claim has a facet for each user who may not settle it, and more users are barred now. */
async function renewBarredSettlers(db: Db): Promise<void> {
  const unpaid = db.driver.claims.find(
    { settlementState: 'AWAITING_CREDIT_NOTE' },
    { projection: { _id: 1 }, ...NO_TIME_LIMIT },
  );
  for await (const batch of batchesOf(unpaid, 200)) {
    const requests = await inTransaction(db, (session) =>
      loadClaims(
        db,
        batch.map(({ _id }) => _id),
        session,
      ),
    );
    const writes = requests.map((request) => {
      const { facets } = toStoredRequest(request, request).documents.payload as { facets: string[] };
      const isBarring = (facet: string): boolean => facet.startsWith('barred:');
      const stored = (request.documents.payload as { facets: string[] }).facets;
      const renewed = [...stored.filter((facet) => !isBarring(facet)), ...facets.filter(isBarring)];
      return {
        updateOne: { filter: { _id: request.workflow.requestId }, update: { $set: { facets: renewed } } },
      };
    });
    if (writes.length > 0) await db.driver.claims.bulkWrite(writes);
  }
}

/** A voucher's narration ends with its claims' numbers. A void reverses one claim, and a bank's return all of them. */
function entryOf(
  { kind, date, narration, lines }: Voucher,
  payment: Payment,
  paidReference: string | null,
): PaymentEntry {
  const total = (...accounts: string[]): number =>
    sum(lines.filter(({ account }) => accounts.includes(account)).map(({ amountPaise }) => -amountPaise));
  const isReversal = kind === 'REVERSAL';
  const numbers = payment.invoices.map(({ requestNumber }) => requestNumber);
  const isVoid = isReversal && payment.method === 'CREDIT_NOTE';
  return {
    kind: isReversal ? 'REVERSAL' : 'PAYMENT',
    date,
    reference: isReversal ? payment.reference : paidReference,
    requestNumbers: isVoid ? numbers.filter((number) => narration.endsWith(` for ${number}`)) : numbers,
    tdsPaise: total('tds'),
    amountPaise: total('bank', 'creditNotes'),
  };
}

async function addPaymentEntries({ driver }: Db): Promise<void> {
  for await (const payment of driver.payments.find({ entries: { $exists: false } }, NO_TIME_LIMIT)) {
    const { paymentId, invoices, status, reference } = payment;
    const vouchers = await driver.vouchers
      .find({ sourceId: paymentId }, { sort: { date: 1, _id: 1 } })
      .toArray();
    // A return may have replaced the payment's reference with its own. The trail still has the first.
    const paid =
      status === 'FAILED' &&
      (await driver.trail.findOne({
        requestId: invoices[0]?.requestId,
        type: 'PAYMENT_PAID',
        'details.paymentId': paymentId,
      }));
    const paidReference = paid ? (paid.details.reference as string | null) : reference;
    const entries = vouchers.map((voucher) => entryOf(voucher, payment, paidReference));
    await driver.payments.updateOne({ _id: paymentId }, { $set: { entries } });
  }
}

/** Only the sessions and keys that have not expired show who has signed in. */
async function markSignedIn({ driver }: Db): Promise<void> {
  const userIds = await driver.credentials.distinct('userId');
  await driver.users.updateMany({ _id: { $in: userIds } }, { $set: { hasSignedIn: true } });
}

export async function addSecondPersons(db: Db, config: Config): Promise<void> {
  await markDealersVotes(db);
  await addFailedPayments(db);
  await markBypassedProgrammes(db, config);
  await renewBarredSettlers(db);
  await addPaymentEntries(db);
  await markSignedIn(db);
}
