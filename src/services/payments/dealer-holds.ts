import { reaches } from '../../domain/access/reach.ts';
import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import { groupBy } from '../../domain/lists.ts';
import * as rules from '../../domain/payments/dealer-hold.ts';
import type { DealerHold } from '../../domain/payments/dealer-hold.ts';
import { latestResultOf, type Payment } from '../../domain/payments/payment.ts';
import { takeOut } from '../../domain/payments/taking-out.ts';
import { signatureOf, type User } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, refuse, refuseIf } from '../../domain/refusal.ts';
import { firstWarnings, NAMED } from '../../domain/warnings.ts';
import { BULK_TIMEOUT_MS, type Db, type Tx } from '../../store/database/db.ts';
import { pageOfList } from '../../store/database/paging.ts';
import { allHolds, holdOn, lockHolds, saveHold } from '../../store/payments/dealer-holds.ts';
import {
  bankPaymentsTo,
  deletePayment,
  pendingPaymentsTo,
  savePayments,
} from '../../store/payments/payments.ts';
import { addHeldClaims, saveRun } from '../../store/payments/runs.ts';
import { activeHolders, findUsersBy } from '../../store/people/users.ts';
import { loadClaims } from '../../store/requests/load.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { notifyAll } from '../messages/notify.ts';
import { dealerOrRefuse } from '../people/named.ts';
import { existingRun } from './runs.ts';
import { saveChanges } from './steps.ts';

export interface HoldView {
  dealer: User;
  hold: DealerHold | null;
  /** The dealer's approved payments that have no result. A hold cannot call them back from the bank. */
  pendingPayments: Payment[];
  warnings?: string[];
}

const paymentsAtBank = async (db: Db, dealerIds: string[], session?: Tx): Promise<Payment[]> =>
  (await bankPaymentsTo(db, dealerIds, ['PENDING'], session)).filter(
    (payment) => payment.isApproved && latestResultOf(payment).status === 'PENDING',
  );

export async function readHold(call: Call, dealerCode: string): Promise<HoldView> {
  const dealer = await dealerOrRefuse(call, dealerCode, 'payments.read');
  const [hold, pendingPayments] = await Promise.all([
    holdOn(call.db, dealer.userId),
    paymentsAtBank(call.db, [dealer.userId]),
  ]);
  return { dealer, hold, pendingPayments };
}

/** Few dealers are on hold at a time, and never more than there are dealers, so the list is paged in memory. */
export async function listHolds({ db, actor }: Call, request: PageRequest): Promise<Page<HoldView>> {
  const holds = await allHolds(db);
  const keyOf = ({ dealerCode, userId }: User): string => `${dealerCode ?? ''} ${userId}`;
  const dealers = (await findUsersBy(db, 'userId', [...holds.keys()]))
    .filter(({ region }) => reaches(actor, region))
    .sort((one, other) => (keyOf(one) < keyOf(other) ? -1 : 1));
  const page = pageOfList('holds', dealers, keyOf, request);
  const dealerIds = page.items.map(({ userId }) => userId);
  const pending = groupBy(await paymentsAtBank(db, dealerIds), ({ dealer }) => dealer.userId);
  const items = page.items.map((dealer) => ({
    dealer,
    hold: holds.get(dealer.userId) ?? null,
    pendingPayments: pending.get(dealer.userId) ?? [],
  }));
  return { ...page, items };
}

/** Gives false for the payment of a cancelled run, which that run's own steps will undo. */
async function takeOutOfRun(call: Call, payment: Payment, hold: DealerHold, session: Tx): Promise<boolean> {
  const { db } = call;
  const before = await existingRun(call, payment.runId, session);
  if (before.cancelled) return false;
  const { run, change, held } = takeOut(before, payment, hold);
  const requestIds = held.map(({ requestId }) => requestId);
  await saveChanges(call, [change], await loadClaims(db, requestIds, session), session);
  await deletePayment(db, payment.paymentId, session);
  await addHeldClaims(db, held, session);
  await saveRun(db, run, session);
  return true;
}

/** Tells the others who make runs, because one of them may be about to send a bank file. */
async function tellPayers(
  call: Call,
  { displayName, dealerCode }: User,
  news: { type: 'DEALER_HELD' | 'DEALER_RELEASED'; sentence: string; warnings: string[] },
  session: Tx,
): Promise<void> {
  const notice = {
    type: news.type,
    title: `${displayName} (${dealerCode ?? ''})`,
    message: [news.sentence, ...firstWarnings(news.warnings, NAMED)].join(' '),
  };
  const payers = await activeHolders(call.db, ['payments.prepare'], session);
  await notifyAll(
    call,
    payers.filter(({ userId }) => userId !== call.actor.userId),
    notice,
    session,
  );
}

const auditHold = (
  call: Call,
  { userId, dealerCode }: User,
  earlier: DealerHold | null,
  reason: string,
  session: Tx,
): Promise<void> =>
  audit(
    call,
    auditChange(
      { subject: 'HOLD', subjectId: userId, label: dealerCode ?? '' },
      { isOnHold: earlier !== null },
      { isOnHold: earlier === null, reason },
    ),
    session,
  );

async function lockedHoldOn(call: Call, { userId }: User, session: Tx): Promise<DealerHold | null> {
  const hold = (await lockHolds(call.db, [userId], session)).get(userId) ?? null;
  assertUnchanged(call, EDITABLE.hold, hold);
  return hold;
}

export async function holdDealer(call: Call, dealerCode: string, reason: string): Promise<HoldView> {
  const { db } = call;
  const dealer = await dealerOrRefuse(call, dealerCode, 'holds.write');
  async function putOnHold(session: Tx): Promise<HoldView> {
    refuseIf(rules.checkNotOnHold(await lockedHoldOn(call, dealer, session)));
    const hold = { ...signatureOf(call.actor, call.now()), reason };
    await saveHold(db, dealer.userId, hold, session);
    const takenOut: Payment[] = [];
    for (const payment of await pendingPaymentsTo(db, dealer.userId, session)) {
      if (payment.isApproved) await savePayments(db, [{ ...payment, wasHeld: true }], session);
      else if (await takeOutOfRun(call, payment, hold, session)) takenOut.push(payment);
    }
    const pendingPayments = await paymentsAtBank(db, [dealer.userId], session);
    const warnings = [...pendingPayments.map(rules.atBankWarning), ...takenOut.map(rules.takenOutWarning)];
    await auditHold(call, dealer, null, reason, session);
    await tellPayers(
      call,
      dealer,
      { type: 'DEALER_HELD', sentence: rules.describeHold(hold), warnings },
      session,
    );
    return { dealer, hold, pendingPayments, warnings: firstWarnings(warnings) };
  }
  return commit(call, putOnHold, BULK_TIMEOUT_MS);
}

/** One person may release a dealer, because every payment that follows has its own second person. */
export async function releaseDealer(call: Call, dealerCode: string, reason: string): Promise<HoldView> {
  const { db, actor } = call;
  const dealer = await dealerOrRefuse(call, dealerCode, 'holds.write');
  return commit(call, async (session) => {
    const earlier =
      (await lockedHoldOn(call, dealer, session)) ??
      refuse(conflict('NOT_ON_HOLD', 'The dealer is not on hold.'));
    await saveHold(db, dealer.userId, null, session);
    const pendingPayments = await paymentsAtBank(db, [dealer.userId], session);
    const warnings = pendingPayments.map(rules.releasedWarning);
    const sentence = `${actor.displayName} released the dealer from its hold: “${reason}”`;
    await auditHold(call, dealer, earlier, reason, session);
    await tellPayers(call, dealer, { type: 'DEALER_RELEASED', sentence, warnings }, session);
    return { dealer, hold: null, pendingPayments, warnings: firstWarnings(warnings) };
  });
}
