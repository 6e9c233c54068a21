// Checks recoveries for `claimflow verify`. It adds up their entries by itself, and sets them against the claims, the
// payments and the journal, so that a mistake in the code that makes any of these shows.
import type { RecoveryDocument } from '../../../models/recovery.ts';
import { chunksOf, groupBy, unique } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import { inTransaction, type Db, type Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';
import { bookingFaults } from '../journal/verify.ts';
import { vouchersOf } from '../journal/vouchers.ts';

const total = (parts: { amountPaise: number }[]): number => sum(parts.map(({ amountPaise }) => amountPaise));

const entered = ({ entries }: RecoveryDocument, kinds: RegExp): number =>
  total(entries.filter(({ kind }) => kinds.test(kind)));

interface Taken {
  recoveryId: string;
  dealerId: string;
  paymentId: string;
  status: string;
  amountPaise: number;
}

/** Gives what the payments that stand have netted, or will. */
async function takenByPayments(db: Db, session: Tx): Promise<Taken[]> {
  const taken: Taken[] = [];
  const payments = db.driver.payments.find({ 'invoices.nettings': { $exists: true } }, { session });
  for await (const { paymentId, status, dealer, invoices } of payments)
    for (const { isReversed, nettings = [] } of invoices)
      if (!isReversed)
        taken.push(...nettings.map((each) => ({ ...each, dealerId: dealer.userId, paymentId, status })));
  return taken;
}

function ownFaults(recovery: RecoveryDocument, taken: Taken[]): (string | false)[] {
  const { status, asked, approved, waiver, awaited, entries, pendingNettings, dealerId } = recovery;
  const owed = total(entries);
  const of = (parts: { paymentId: string | null; amountPaise: number }[], paymentId: string | null): number =>
    total(parts.filter((part) => part.paymentId === paymentId));
  const [paid, pending] = [
    taken.filter((each) => each.status === 'PAID'),
    taken.filter((each) => each.status !== 'PAID'),
  ];
  const paymentIds = unique(
    [...taken, ...entries, ...pendingNettings].flatMap(({ paymentId }) => paymentId ?? []),
  );
  const dueStatus = approved
    ? owed > 0
      ? 'OPEN'
      : 'CLOSED'
    : recovery.cancelled
      ? 'CANCELLED'
      : 'REQUESTED';
  return [
    status !== dueStatus && 'its status disagrees with its entries',
    entered(recovery, /^RECOVERY$/) !== (approved ? asked.amountPaise : 0) && 'it is not for what was asked',
    approved?.by.userId === asked.by.userId && 'control 2: it was approved by the one who asked for it',
    owed < total(pendingNettings) && 'more of it is taken than the dealer owes',
    awaited?.askerId !== (status === 'REQUESTED' ? asked : waiver)?.by.userId && 'its task disagrees with it',
    taken.some((each) => each.dealerId !== dealerId) && "another dealer's payment nets it",
    paymentIds.some(
      (id) => of(paid, id) + of(entries, id) !== 0 || of(pending, id) !== of(pendingNettings, id),
    ) && 'it disagrees with a payment that nets it',
  ];
}

async function claimFaults(db: Db, recoveries: RecoveryDocument[], session: Tx): Promise<string[]> {
  const byClaim = groupBy(recoveries, ({ requestId }) => requestId);
  const options = { projection: { requestNumber: 1, recoveries: 1, dealer: 1 }, session };
  const faults: string[] = [];
  for await (const claim of db.driver.claims.find({ 'recoveries.count': { $gt: 0 } }, options)) {
    const own = byClaim.get(claim._id) ?? [];
    byClaim.delete(claim._id);
    const agrees =
      claim.recoveries?.count === own.length &&
      claim.recoveries.askedPaise ===
        total(own.flatMap(({ status, asked }) => (status === 'REQUESTED' ? asked : []))) &&
      claim.recoveries.recoveredPaise === sum(own.map((each) => entered(each, /^(RECOVERY|WAIVER)$/))) &&
      own.every(({ dealerId }) => dealerId === claim.dealer.userId);
    if (!agrees) faults.push(`${claim.requestNumber}: it disagrees with its recoveries`);
  }
  const strays = [...byClaim.values()].flat();
  return [
    ...faults,
    ...strays.map(({ recoveryNumber }) => `${recoveryNumber}: its claim does not know of it`),
  ];
}

async function journalFaults(db: Db, recoveries: RecoveryDocument[], session: Tx): Promise<string[]> {
  const vouchers = await vouchersOf(
    db,
    recoveries.map(({ _id }) => _id),
    session,
  );
  const bySource = groupBy(vouchers, ({ sourceId }) => sourceId);
  const dealerIds = unique(vouchers.map(({ dealer }) => dealer.userId));
  const ledgerIds = (await findByKeys(db.driver.dealerLedgers, '_id', dealerIds, session)).map(
    ({ _id }) => _id,
  );
  return recoveries.flatMap((recovery) => {
    const own = bySource.get(recovery._id) ?? [];
    const [recovered, repaid] = [entered(recovery, /^(RECOVERY|WAIVER)$/), entered(recovery, /^REPAYMENT/)];
    const hasLedger = own.every(
      ({ dealer: { userId } }) => userId === recovery.dealerId && ledgerIds.includes(userId),
    );
    return [
      ...bookingFaults(own, { dealer: recovered + repaid, expense: -recovered, bank: -repaid }),
      ...(hasLedger ? [] : ["a voucher of it is not in its dealer's ledger"]),
    ].map((fault) => `${recovery.recoveryNumber}: ${fault}`);
  });
}

/** Recoveries are rare beside claims, so all are read from one snapshot. */
export const verifyRecoveries = (db: Db): Promise<string[]> =>
  inTransaction(db, async (session) => {
    const recoveries = await db.driver.recoveries.find({}, { session }).toArray();
    const taken = groupBy(await takenByPayments(db, session), ({ recoveryId }) => recoveryId);
    const faults = await claimFaults(db, recoveries, session);
    for (const some of chunksOf(recoveries, 500)) faults.push(...(await journalFaults(db, some, session)));
    for (const recovery of recoveries) {
      const own = ownFaults(recovery, taken.get(recovery._id) ?? []).filter((fault) => fault !== false);
      faults.push(...own.map((fault) => `${recovery.recoveryNumber}: ${fault}`));
      taken.delete(recovery._id);
    }
    return [
      ...faults,
      ...[...taken.keys()].map((id) => `${id}: a payment nets this recovery, but it is missing`),
    ];
  });
