// A run is too large for one transaction, so it moves in steps. Each step is one transaction that takes
// some of the stored work and does all of it. So any process can take the next step, also after a crash.
import type { Actor } from '../../domain/access/actor.ts';
import { financialYearOf } from '../../domain/calendar/days.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import { formatPaise } from '../../domain/money.ts';
import { standingInvoices, type Payment } from '../../domain/payments/payment.ts';
import { preparePayments, type DealerClaims } from '../../domain/payments/prepare.ts';
import {
  onApprovedAsCreditNote,
  onApprovedForBank,
  onCancelled,
  onPrepared,
  onWaitingResult,
  type PaymentChange,
} from '../../domain/payments/progress.ts';
import { afterLastStep, whyCannotApproveRun, type Run } from '../../domain/payments/run.ts';
import { newUser } from '../../domain/people/user.ts';
import type { ClaimRequest } from '../../domain/requests/request.ts';
import { keyChangesOf } from '../../domain/settlement/keys.ts';
import { runCreditNoteNumber } from '../../domain/settlement/settlement.ts';
import { newId } from '../../platform/ids.ts';
import { BULK_TIMEOUT_MS, inTransaction, type Tx } from '../../store/database/db.ts';
import { takeCreditNoteSerials } from '../../store/installation/counters.ts';
import { addVouchers } from '../../store/journal/vouchers.ts';
import { claimsBarring } from '../../store/payments/claims.ts';
import { lockHolds } from '../../store/payments/dealer-holds.ts';
import { findPayees } from '../../store/payments/payees.ts';
import { paymentsForStep, savePayments } from '../../store/payments/payments.ts';
import { addHeldClaims, busyRunIds, findRun, saveRun, takeBatch } from '../../store/payments/runs.ts';
import { activeHolders, findUsersBy } from '../../store/people/users.ts';
import { recoveriesOfDealers } from '../../store/recoveries/recoveries.ts';
import { loadClaims } from '../../store/requests/load.ts';
import type { StoredRequest } from '../../store/requests/mapping.ts';
import { pendingWriteOf } from '../../store/requests/pending-write.ts';
import { applyWrites } from '../../store/requests/write.ts';
import { addKeys } from '../../store/settlement/keys.ts';
import { flagsFor } from '../claims/flags.ts';
import type { AppContext } from '../context.ts';
import { notifyAll } from '../messages/notify.ts';
import { followPayments } from '../recoveries/netting.ts';

type StoredClaim = StoredRequest & ClaimRequest;

/** Saves the payments together with their claims, trail entries, vouchers, credit note numbers and recoveries. */
export async function saveChanges(
  context: AppContext,
  changes: PaymentChange[],
  requests: StoredClaim[],
  session: Tx,
): Promise<void> {
  if (changes.length === 0) return;
  const { db, now } = context;
  const byId = new Map(requests.map((request) => [request.workflow.requestId, request]));
  const changed = changes.flatMap(({ payment, changeClaim }) =>
    payment.invoices.map(({ requestId, requestNumber }) => {
      const before = byId.get(requestId);
      if (!before) throw new Error(`Claim ${requestNumber} of payment ${payment.paymentNumber} is missing`);
      const { claim, events } = changeClaim(before);
      return {
        write: pendingWriteOf(before, { request: { ...before, claim }, events }, now()),
        keys: keyChangesOf(before.claim, claim).taken.map(({ key, scope }) => ({
          key,
          holder: { requestId, requestNumber, scope },
        })),
      };
    }),
  );
  // The events of a run that is still a draft are staff-only and notify nobody, so they stay out of the outbox.
  for (const entry of changed.flatMap(({ write }) => write.entries))
    if (entry.staffOnly) delete entry.inOutbox;
  await applyWrites(
    db,
    changed.map(({ write }) => write),
    session,
  );
  await addKeys(
    db,
    changed.flatMap(({ keys }) => keys),
    session,
  );
  await addVouchers(
    db,
    changes.flatMap(({ vouchers }) => vouchers),
    session,
  );
  await savePayments(
    db,
    changes.map(({ payment }) => ({ ...payment, needsStep: payment.waitingResults.length > 0 })),
    session,
  );
  await followPayments(
    context,
    changes.map(({ payment }) => payment),
    session,
  );
}

async function byDealer(
  context: AppContext,
  run: Run,
  requests: StoredClaim[],
  session: Tx,
): Promise<DealerClaims[]> {
  const dealerIds = unique(requests.map(({ claim }) => claim.dealer.userId));
  const dealers = await findUsersBy(context.db, 'userId', dealerIds, session);
  // The flags are read after the payees, so an account that this step uses is flagged if it is new.
  const payees = await findPayees(context.db, dealerIds, session);
  const holds = await lockHolds(context.db, dealerIds, session);
  const recoveries = groupBy(
    await recoveriesOfDealers(context.db, dealerIds, ['OPEN'], session),
    ({ dealerId }) => dealerId,
  );
  const actor: Actor = { ...newUser({ ...run.made.by, kind: 'STAFF' }), role: 'MANAGEMENT', coveringFor: [] };
  const flagged = await Promise.all(
    requests.map(async (request) => ({
      ...request,
      flags: await flagsFor({ ...context, actor }, request),
    })),
  );
  const claims = groupBy(flagged, ({ claim }) => claim.dealer.userId);
  return dealers.map((dealer) => ({
    dealer,
    payee: payees.get(dealer.userId),
    dealerHold: holds.get(dealer.userId),
    recoveries: recoveries.get(dealer.userId),
    claims: claims.get(dealer.userId) ?? [],
  }));
}

/** Turns the next batch into payments. Gives null if no batch is left. */
async function prepareNext(context: AppContext, before: Run, session: Tx): Promise<Run | null> {
  const { db } = context;
  const requestIds = await takeBatch(db, before.runId, session);
  if (!requestIds) return null;
  const requests = await loadClaims(db, requestIds, session);
  const dealers = await byDealer(context, before, requests, session);
  const { run, payments, held } = preparePayments(before, dealers, newId);
  await saveChanges(
    context,
    payments.map((payment) => onPrepared(payment, run)),
    requests,
    session,
  );
  await addHeldClaims(db, held, session);
  return run;
}

async function changesFor(
  { db, config }: AppContext,
  { status, method, date, approved, cancelled }: Run,
  payments: Payment[],
  session: Tx,
): Promise<PaymentChange[]> {
  if (cancelled) return payments.map((payment) => onCancelled(payment, cancelled));
  if (status !== 'APPLYING' || !approved) return payments.map(onWaitingResult);
  if (method === 'BANK') return payments.map((payment) => onApprovedForBank(payment, approved));
  const financialYear = financialYearOf(date, config.FINANCIAL_YEAR_START_MONTH);
  const first = await takeCreditNoteSerials(db, financialYear, payments.length, session);
  return payments.map((payment, position) =>
    onApprovedAsCreditNote(payment, approved, {
      financialYear,
      creditNoteNumber: runCreditNoteNumber(financialYear, first + position),
    }),
  );
}

/** Carries the approval, the cancellation or results to the next payments. Gives null if none waits. */
async function advanceNext(context: AppContext, run: Run, session: Tx): Promise<Run | null> {
  const payments = await paymentsForStep(context.db, run.runId, session);
  if (payments.length === 0) return null;
  const requests = await loadClaims(
    context.db,
    payments.flatMap(standingInvoices).map(({ requestId }) => requestId),
    session,
  );
  await saveChanges(context, await changesFor(context, run, payments, session), requests, session);
  return run;
}

async function tellApprovers(context: AppContext, run: Run, session: Tx): Promise<void> {
  const { runId, runNumber, made, claims, netPaise } = run;
  const approvers = [];
  for (const user of await activeHolders(context.db, ['payments.approve'], session))
    if (!whyCannotApproveRun(run, user, await claimsBarring(context.db, runId, user.userId, session)))
      approvers.push(user);
  const message = `${made.by.displayName} made a run that pays ${formatPaise(netPaise)} for ${claims} ${claims === 1 ? 'claim' : 'claims'}. It now waits for approval.`;
  const note = { type: 'RUN_AWAITS_APPROVAL', runId, title: `Payment run ${runNumber}`, message } as const;
  await notifyAll(context, approvers, note, session);
}

/** Takes the run's next step. Gives false once none is left. */
export const takeStep = (context: AppContext, runId: string): Promise<boolean> =>
  inTransaction(
    context.db,
    async (session) => {
      const before = await findRun(context.db, runId, session);
      if (!before?.isBusy) return false;
      const advance = before.status === 'PREPARING' ? prepareNext : advanceNext;
      const run = (await advance(context, before, session)) ?? afterLastStep(before);
      await saveRun(context.db, run, session);
      if (run.status === 'DRAFT') await tellApprovers(context, run, session);
      return run.isBusy;
    },
    BULK_TIMEOUT_MS,
  );

export const runsWithSteps = ({ db }: AppContext): Promise<string[]> => busyRunIds(db);
