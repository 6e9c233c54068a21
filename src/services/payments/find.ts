import type { RunStatus } from '../../../models/vocabulary.ts';
import type { Day } from '../../domain/calendar/days.ts';
import { earlierAccountWarning } from '../../domain/payments/cautions.ts';
import type { HeldClaim } from '../../domain/payments/holds.ts';
import type { BankAccount } from '../../domain/payments/payee.ts';
import { latestResultOf, type Payment } from '../../domain/payments/payment.ts';
import { checkRunStatus, type Run } from '../../domain/payments/run.ts';
import { hasRole, isDealer } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import { findPayees } from '../../store/payments/payees.ts';
import * as payments from '../../store/payments/payments.ts';
import * as runs from '../../store/payments/runs.ts';
import { today, type Call } from '../context.ts';
import { withCautions, type CautionedPayment } from './cautions.ts';
import { existingRun } from './runs.ts';
import { readAccounts } from './settings.ts';

export const listRuns = ({ db }: Call, query: PageRequest & { status?: RunStatus[] }): Promise<Page<Run>> =>
  runs.listRuns(db, query);

export async function listPayments(
  call: Call,
  runId: string,
  request: PageRequest,
): Promise<Page<CautionedPayment>> {
  const page = await payments.listPayments(call.db, (await existingRun(call, runId)).runId, request);
  return { ...page, items: await withCautions(call, page.items) };
}

export const listHeldClaims = async (
  call: Call,
  runId: string,
  page: PageRequest,
): Promise<Page<HeldClaim>> => runs.listHeldClaims(call.db, (await existingRun(call, runId)).runId, page);

/** A dealer finds its own payment once that is approved. */
export async function readPayment({ db, actor }: Call, paymentId: string): Promise<Payment> {
  const payment = await payments.findPayment(db, paymentId);
  const isOwn = payment?.dealer.userId === actor.userId && payment.isApproved;
  return payment && (isOwn || hasRole(actor, 'MANAGEMENT')) ? payment : refuse(notFound('payment'));
}

export async function readCautionedPayment(call: Call, paymentId: string): Promise<CautionedPayment> {
  const payment = await readPayment(call, paymentId);
  const [cautioned] = isDealer(call.actor) ? [] : await withCautions(call, [payment]);
  return cautioned ?? { ...payment, cautions: [] };
}

export interface BankOrder {
  run: Run;
  payments: Payment[];
  companyAccount: BankAccount | null;
  /** The day on which the bank is asked to pay. Banks refuse a day in the past. */
  date: Day;
  warnings: string[];
}

/** A payment with a result is left out, so that a file which is sent again does not pay it twice. */
export async function readBankOrder(call: Call, runId: string): Promise<BankOrder> {
  const run = await existingRun(call, runId);
  refuseIf(checkRunStatus(run, 'APPROVED'));
  if (run.method !== 'BANK') refuse(conflict('WRONG_METHOD', 'A run of credit notes has no bank file.'));
  const pending = (await payments.paymentsOfRun(call.db, runId)).filter(
    (payment) => latestResultOf(payment).status === 'PENDING',
  );
  if (pending.length === 0)
    refuse(conflict('NOTHING_TO_SEND', 'Every payment of this run already has its result.'));
  const payees = await findPayees(
    call.db,
    pending.map(({ dealer }) => dealer.userId),
  );
  return {
    run,
    payments: pending,
    companyAccount: run.companyAccount ?? (await readAccounts(call)).bank,
    date: run.date > today(call) ? run.date : today(call),
    warnings: pending.flatMap(
      (payment) => earlierAccountWarning(payment, payees.get(payment.dealer.userId)?.account) ?? [],
    ),
  };
}
