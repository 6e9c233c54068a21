import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { chunksOf, groupBy, unique } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import { standingInvoices, type Payment } from '../../domain/payments/payment.ts';
import type { Run } from '../../domain/payments/run.ts';
import { runCreditNoteNumber } from '../../domain/settlement/settlement.ts';
import { inTransaction, type Db, type Tx } from '../database/db.ts';
import { creditNoteCounts } from '../installation/counters.ts';
import { bookingFaults, type Balances } from '../journal/verify.ts';
import { vouchersOf } from '../journal/vouchers.ts';
import { paymentsOfRun } from './payments.ts';

type Fault = string | false;

const faultsAbout = (name: string, faults: Fault[]): string[] =>
  faults.filter((fault) => fault !== false).map((fault) => `${name}: ${fault}`);

/** A claim that says it is being paid, or has been, must be in that payment. */
export async function claimPaymentFaults(db: Db, claims: ClaimDocument[], session: Tx): Promise<string[]> {
  const paymentIds = unique(claims.flatMap(({ payment }) => payment?.paymentId ?? []));
  const payments = await db.driver.payments.find({ _id: { $in: paymentIds } }, { session }).toArray();
  const standing = new Set(
    payments.flatMap((payment) =>
      standingInvoices(payment).map(({ requestId }) => `${payment.paymentId} ${requestId}`),
    ),
  );
  return claims.flatMap(({ _id, requestNumber, payment, creditNote }) =>
    payment && payment.status !== 'FAILED'
      ? faultsAbout(requestNumber, [
          !standing.has(`${payment.paymentId} ${_id}`) && `payment ${payment.paymentNumber} does not pay it`,
          creditNote !== null &&
            creditNote.paymentId !== payment.paymentId &&
            'it has both a payment and a credit note by hand',
        ])
      : [],
  );
}

const nettedOn = (invoices: Payment['invoices']): number =>
  sum(invoices.flatMap(({ nettings = [] }) => nettings.map(({ amountPaise }) => amountPaise)));

function paidOf(payment: Payment): { tds: number; netted: number; net: number } {
  const invoices = payment.status === 'PAID' ? standingInvoices(payment) : [];
  const tds = sum(invoices.map(({ tdsPaise }) => tdsPaise));
  const netted = nettedOn(invoices);
  return { tds, netted, net: sum(invoices.map(({ totalPaise }) => totalPaise)) - tds - netted };
}

function balancesOf(payment: Payment): Balances {
  const { net } = paidOf(payment);
  const booked = payment.bookedTdsPaise ?? 0;
  return { dealer: net + booked, tds: -booked, [payment.method === 'BANK' ? 'bank' : 'creditNotes']: -net };
}

/** What a statement shows of a payment must add up to what stands of it. */
function entriesAgree(payment: Payment): boolean {
  const { tds, netted, net } = paidOf(payment);
  const total = (figure: 'tdsPaise' | 'recoveredPaise' | 'amountPaise'): number =>
    sum(payment.entries.map((entry) => entry[figure] ?? 0));
  return total('tdsPaise') === tds && total('recoveredPaise') === netted && total('amountPaise') === net;
}

/** A payment that was ever booked must still show on its dealer's statement, also after a return. */
const historyFault = ({ entries }: Payment, vouchers: unknown[]): Fault =>
  vouchers.length > 0 && entries[0]?.kind !== 'PAYMENT' && "it is missing from its dealer's statement";

function paymentFaults(run: Run, payment: Payment, claims: Map<string, ClaimDocument>): Fault[] {
  const { paymentId, status, invoices, grossPaise, tdsPaise, netPaise, needsStep, isApproved } = payment;
  const standing = standingInvoices(payment);
  const strays = standing.filter(({ requestId, totalPaise, taxableValuePaise, tdsPaise: withheld }) => {
    const { invoice, payment: copy } = claims.get(requestId) ?? {};
    return (
      copy?.paymentId !== paymentId ||
      copy.status !== status ||
      invoice?.totalPaise !== totalPaise ||
      invoice.taxableValuePaise !== taxableValuePaise ||
      (invoice.tds?.tdsPaise ?? 0) !== withheld
    );
  });
  return [
    (grossPaise !== sum(invoices.map(({ totalPaise }) => totalPaise)) ||
      (payment.recoveredPaise ?? 0) !== nettedOn(invoices) ||
      netPaise !== grossPaise - tdsPaise - nettedOn(invoices)) &&
      'its amounts do not add up',
    tdsPaise !== sum(invoices.map((invoice) => invoice.tdsPaise)) && 'its TDS is not that of its invoices',
    (status === 'FAILED') !== (standing.length === 0) && 'its status disagrees with its invoices',
    !entriesAgree(payment) && "its dealer's statement disagrees with it",
    needsStep && !run.isBusy && 'it waits for a step that will not come',
    !needsStep &&
      (isApproved !== (run.approved !== null) || (run.cancelled !== null && status !== 'FAILED')) &&
      'it has not followed its run',
    ...strays.map(({ requestNumber }) => `${requestNumber} disagrees with it`),
  ];
}

async function runFaults(db: Db, runId: string, session: Tx): Promise<string[]> {
  const run = await db.driver.runs.findOne({ _id: runId }, { session });
  if (!run) return [];
  const payments = await paymentsOfRun(db, runId, session);
  const total = (figureOf: (payment: Payment) => number): number => sum(payments.map(figureOf));
  const faults = faultsAbout(run.runNumber, [
    ((['grossPaise', 'tdsPaise', 'recoveredPaise', 'netPaise'] as const).some(
      (figure) => (run[figure] ?? 0) !== total((payment) => payment[figure] ?? 0),
    ) ||
      run.payments !== payments.length ||
      run.claims !== total(({ invoices }) => invoices.length)) &&
      'its figures disagree with its payments',
    run.held !== (await db.driver.heldClaims.countDocuments({ runId }, { session })) &&
      'a held claim is missing',
    run.status !== 'PREPARING' &&
      (await db.driver.runBatches.countDocuments({ runId }, { session })) > 0 &&
      'some of its claims were never reached',
    run.approved?.by.userId === run.made.by.userId && 'control 2: it was approved by the one who made it',
  ]);
  for (const chunk of chunksOf(payments, 200)) {
    const requestIds = chunk.flatMap(standingInvoices).map(({ requestId }) => requestId);
    const claims = await db.driver.claims
      .find({ _id: { $in: requestIds } }, { projection: { invoice: 1, payment: 1 }, session })
      .toArray();
    const byId = new Map(claims.map((claim) => [claim._id, claim]));
    const vouchers = groupBy(
      await vouchersOf(
        db,
        chunk.map(({ paymentId }) => paymentId),
        session,
      ),
      ({ sourceId }) => sourceId,
    );
    for (const payment of chunk)
      faults.push(
        ...faultsAbout(payment.paymentNumber, [
          ...paymentFaults(run, payment, byId),
          historyFault(payment, vouchers.get(payment.paymentId) ?? []),
          ...bookingFaults(vouchers.get(payment.paymentId) ?? [], balancesOf(payment)),
        ]),
      );
  }
  return faults;
}

async function numberingFaults(db: Db, session: Tx): Promise<string[]> {
  const notes = await db.driver.payments
    .find({ method: 'CREDIT_NOTE', isApproved: true }, { projection: { reference: 1 }, session })
    .toArray();
  const uses = groupBy(notes, ({ reference }) => reference);
  const faults: string[] = [];
  for (const [financialYear, count] of await creditNoteCounts(db, session)) {
    for (let serial = 1; serial <= count; serial++) {
      const number = runCreditNoteNumber(financialYear, serial);
      if (uses.get(number)?.length !== 1)
        faults.push(`Credit note ${number}: it is not on exactly one payment`);
      uses.delete(number);
    }
  }
  return [
    ...faults,
    ...[...uses.keys()].map((number) => `Credit note ${number ?? ''}: its number was never issued`),
  ];
}

/** A dealer on hold is in no draft, and each of its payments that may be at the bank is marked. */
async function holdFaults(db: Db, session: Tx): Promise<string[]> {
  const held = await db.driver.dealerHolds.find({ hold: { $ne: null } }, { session }).toArray();
  const pending = await db.driver.payments
    .find({ taxpayerKeys: { $in: held.map(({ _id }) => _id) }, status: 'PENDING' }, { session })
    .toArray();
  const cancelling = await db.driver.runs.find({ status: 'CANCELLED', isBusy: true }, { session }).toArray();
  return pending
    .filter(
      ({ runId, isApproved, wasHeld }) =>
        !(isApproved ? wasHeld : cancelling.some(({ _id }) => _id === runId)),
    )
    .map(({ paymentNumber }) => `${paymentNumber}: it has escaped the hold on its dealer`);
}

/** Checks that runs, payments, claims and journal agree with each other. Each run is read from one snapshot. */
export async function verifyPayments(db: Db): Promise<string[]> {
  const faults = await inTransaction(db, (session) => numberingFaults(db, session));
  faults.push(...(await inTransaction(db, (session) => holdFaults(db, session))));
  for (const { _id } of await db.driver.runs.find({}, { projection: { _id: 1 } }).toArray())
    faults.push(...(await inTransaction(db, (session) => runFaults(db, _id, session))));
  return faults;
}
