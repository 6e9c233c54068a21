import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import type { Day } from '../../domain/calendar/days.ts';
import { latestResultOf, type Payment } from '../../domain/payments/payment.ts';
import { onCorrected } from '../../domain/payments/progress.ts';
import {
  paymentDateWarnings,
  queueResults,
  sharedReferenceWarnings,
  whyCannotCorrect,
  type Report,
  type ResultInput,
} from '../../domain/payments/results.ts';
import { signatureOf, type Run } from '../../domain/payments/run.ts';
import { invalid, notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import { firstWarnings } from '../../domain/warnings.ts';
import { BULK_TIMEOUT_MS, type Tx } from '../../store/database/db.ts';
import {
  findPayment,
  paymentsOfRun,
  paymentsWithReferences,
  savePayments,
} from '../../store/payments/payments.ts';
import { loadClaims } from '../../store/requests/load.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, rehearse, today, type Call } from '../context.ts';
import {
  previewOf,
  refuseWithColumns,
  uploadedRows,
  type Upload,
  type UploadNotes,
} from '../imports/uploads.ts';
import { changeRun, existingRun, type Decided } from './runs.ts';
import { saveChanges } from './steps.ts';

async function referenceWarnings({ db }: Call, changed: Payment[], session: Tx): Promise<string[]> {
  const references = changed.flatMap((payment) => latestResultOf(payment).reference ?? []);
  return sharedReferenceWarnings(changed, await paymentsWithReferences(db, references, session));
}

async function queue(
  call: Call,
  runId: string,
  given: Pick<Report, 'results' | 'errors'>,
  session: Tx,
): Promise<Decided<never> & { changed: Payment[]; warnings: string[] }> {
  const run = await existingRun(call, runId, session);
  const report = { ...given, signature: signatureOf(call.actor, call.now()), today: today(call) };
  const { changed, warnings } = queueResults(run, await paymentsOfRun(call.db, runId, session), report);
  await savePayments(call.db, changed, session);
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
): Promise<Run & { warnings?: string[] }> =>
  changeRun(call, async (session) => {
    const queued = await queue(call, runId, { results }, session);
    return { ...queued, notes: { warnings: firstWarnings(queued.warnings) } };
  });

export async function reportResultsFromFile(
  call: Call,
  runId: string,
  { dryRun = false, ...file }: Upload,
): Promise<Run & Partial<UploadNotes<Payment>>> {
  const run = await existingRun(call, runId);
  const { rows, errors, columns, warnings } = await uploadedRows({ ...file, kind: 'results' });
  const results = rows.flatMap(({ status, date, ...row }) =>
    status === 'PENDING' ? [] : { ...row, status, date: date?.slice(0, 10) },
  );
  const pending = rows
    .filter(({ status }) => status === 'PENDING')
    .map(({ path }) => `The payment in ${path} is still pending at the bank.`);
  async function decide(session: Tx): Promise<Decided<UploadNotes<Payment>>> {
    const queued = await queue(call, runId, { results, errors }, session).catch(refuseWithColumns(columns));
    const all = firstWarnings([...warnings, ...queued.warnings, ...pending]);
    return {
      ...queued,
      notes: { columns, warnings: all, dryRun, ...previewOf(queued.changed, rows.length) },
    };
  }
  return dryRun
    ? { ...run, ...(await rehearse(call, decide, BULK_TIMEOUT_MS)).notes }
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
    const { reference = before.reference, date = before.date, reason } = given;
    refuseIf(whyCannotCorrect(before, date, await existingRun(call, before.runId, session), today(call)));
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
      ...paymentDateWarnings(date, before, today(call)),
    ];
    return { ...change.payment, warnings };
  }
  return commit(call, correct, BULK_TIMEOUT_MS);
}
