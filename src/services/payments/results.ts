import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import { sortAnswer } from '../../domain/banks/answer.ts';
import type { Day } from '../../domain/calendar/days.ts';
import { latestResultOf, type Payment } from '../../domain/payments/payment.ts';
import { onCorrected } from '../../domain/payments/progress.ts';
import {
  failureNews,
  paymentDateWarnings,
  queueResults,
  sharedReferenceWarnings,
  whyCannotCorrect,
  type Report,
  type ResultInput,
} from '../../domain/payments/results.ts';
import type { Run } from '../../domain/payments/run.ts';
import { signatureOf } from '../../domain/people/user.ts';
import { invalid, notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import { firstWarnings } from '../../domain/warnings.ts';
import { BULK_TIMEOUT_MS, type Tx } from '../../store/database/db.ts';
import {
  findPayment,
  paymentsOfRun,
  paymentsWithReferences,
  savePayments,
} from '../../store/payments/payments.ts';
import { activeHolders } from '../../store/people/users.ts';
import { readClosedThrough } from '../../store/periods/history.ts';
import { loadClaims } from '../../store/requests/load.ts';
import { audit } from '../audit-log/audit-log.ts';
import { uploadedResults, type ResultsUpload } from '../banks/uploaded-results.ts';
import { commit, rehearse, today, type Call } from '../context.ts';
import { assertAsPreviewed, assertUnchanged, EDITABLE, hashedEdition } from '../editions.ts';
import { previewOf, refuseWithColumns, type UploadNotes } from '../imports/uploads.ts';
import { notifyAll } from '../messages/notify.ts';
import { changeRun, existingRun, viewOfRun, type Decided, type RunView } from './runs.ts';
import { saveChanges } from './steps.ts';

async function referenceWarnings({ db }: Call, changed: Payment[], session: Tx): Promise<string[]> {
  const references = changed.flatMap((payment) => latestResultOf(payment).reference ?? []);
  return sharedReferenceWarnings(changed, await paymentsWithReferences(db, references, session));
}

/** Those who make runs are told once for each report. The dealers are told as the results reach their claims. */
async function tellPayers(
  call: Call,
  { runId, runNumber }: Run,
  message: string,
  session: Tx,
): Promise<void> {
  const holders = await activeHolders(call.db, ['payments.prepare'], session);
  const notice = { type: 'PAYMENT_FAILED', runId, title: `Payment run ${runNumber}`, message } as const;
  await notifyAll(call, holders, notice, session);
}

async function queue(
  call: Call,
  run: Run,
  payments: Payment[],
  given: Pick<Report, 'results' | 'errors'>,
  session: Tx,
): Promise<Decided<never> & { changed: Payment[]; warnings: string[] }> {
  const closedThrough = await readClosedThrough(call.db, session);
  const report = {
    ...given,
    signature: signatureOf(call.actor, call.now()),
    today: today(call),
    zone: call.config.TIME_ZONE,
    closedThrough,
  };
  const { changed, warnings } = queueResults(run, payments, report);
  await savePayments(call.db, changed, session);
  const news = failureNews(changed, report.signature);
  if (news !== null) await tellPayers(call, run, news, session);
  return {
    run: { ...run, isBusy: true },
    claimsToChange: changed.flatMap(({ invoices }) => invoices).length,
    changed,
    warnings: [...(await referenceWarnings(call, changed, session)), ...warnings],
  };
}

export const reportResults = (
  call: Call,
  runId: string,
  results: ResultInput[],
): Promise<RunView & { warnings?: string[] }> =>
  changeRun(call, async (session) => {
    const run = await existingRun(call, runId, session);
    assertUnchanged(call, EDITABLE.run, run);
    const queued = await queue(call, run, await paymentsOfRun(call.db, runId, session), { results }, session);
    return { ...queued, notes: { warnings: firstWarnings(queued.warnings) } };
  });

/** The edition of a dry run is made from each payment as it stands, and the results that would wait for it. */
const editionOfPlan = (runId: string, changed: Payment[]): number =>
  hashedEdition([
    runId,
    ...changed.map((payment) => [
      payment.paymentId,
      [payment, ...payment.waitingResults].map(({ status, reference, date, failureReason }) => [
        status,
        reference,
        date,
        failureReason,
      ]),
    ]),
  ]);

export async function reportResultsFromFile(
  call: Call,
  runId: string,
  { dryRun = false, ...file }: ResultsUpload,
): Promise<RunView & Partial<UploadNotes<Payment>>> {
  const run = await existingRun(call, runId);
  const { rows, errors, columns, warnings } = await uploadedResults(call, run, file);
  async function decide(session: Tx): Promise<Decided<UploadNotes<Payment>>> {
    const before = await existingRun(call, runId, session);
    const payments = await paymentsOfRun(call.db, runId, session);
    const answer = sortAnswer(rows, payments);
    const given = { results: answer.results, errors: [...errors, ...answer.errors] };
    const queued = await queue(call, before, payments, given, session).catch(refuseWithColumns(columns));
    const planEdition = editionOfPlan(runId, queued.changed);
    assertAsPreviewed(call, planEdition, EDITABLE.run.editionOf(before));
    const all = firstWarnings([
      ...answer.duplicateWarnings,
      ...warnings,
      ...queued.warnings,
      ...answer.pendingWarnings,
    ]);
    return {
      ...queued,
      notes: { columns, warnings: all, dryRun, planEdition, ...previewOf(queued.changed, rows.length) },
    };
  }
  return dryRun
    ? { ...(await viewOfRun(call, run)), ...(await rehearse(call, decide, BULK_TIMEOUT_MS)).notes }
    : changeRun(call, decide);
}

export interface Correction {
  reference?: string;
  date?: Day;
  reason: string;
}

/** Corrects the mistyped reference or date of a paid payment, on the payment and on all of its claims. */
export function correctPayment(
  call: Call,
  paymentId: string,
  given: Correction,
): Promise<Payment & { warnings?: string[] }> {
  const { db } = call;
  if (given.reference === undefined && given.date === undefined)
    refuse(invalid('reference', 'is required unless a date is given'));
  async function correct(session: Tx): ReturnType<typeof correctPayment> {
    const before = (await findPayment(db, paymentId, session)) ?? refuse(notFound('payment'));
    assertUnchanged(call, EDITABLE.payment, before);
    const { reference = before.reference, date = before.date, reason } = given;
    const run = await existingRun(call, before.runId, session);
    refuseIf(whyCannotCorrect(before, date, run, today(call)));
    if (reference === before.reference && date === before.date) return before;
    const change = onCorrected(
      before,
      { ...signatureOf(call.actor, call.now()), reference, date, reason },
      today(call),
    );
    const requestIds = before.invoices.map(({ requestId }) => requestId);
    await saveChanges(call, [change], await loadClaims(db, requestIds, session), session);
    const named = { subject: 'PAYMENT', subjectId: paymentId, label: before.paymentNumber } as const;
    await audit(
      call,
      auditChange(named, { reference: before.reference, date: before.date }, { reference, date, reason }),
      session,
    );
    const warnings = [
      ...(await referenceWarnings(call, [change.payment], session)),
      ...paymentDateWarnings(date, before, run, { today: today(call), zone: call.config.TIME_ZONE }),
    ];
    return { ...change.payment, warnings };
  }
  return commit(call, correct, BULK_TIMEOUT_MS);
}
