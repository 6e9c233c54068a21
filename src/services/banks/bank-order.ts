import { bankOfRun, type CompanyBank } from '../../domain/banks/company-bank.ts';
import type { Day } from '../../domain/calendar/days.ts';
import { earlierAccountWarning } from '../../domain/payments/cautions.ts';
import { leftOutWarning } from '../../domain/payments/dealer-hold.ts';
import { latestResultOf, type Payment } from '../../domain/payments/payment.ts';
import { checkRunStatus, type Run } from '../../domain/payments/run.ts';
import { conflict, refuse, refuseIf } from '../../domain/refusal.ts';
import { allHolds } from '../../store/payments/dealer-holds.ts';
import { findPayees } from '../../store/payments/payees.ts';
import { paymentsOfRun } from '../../store/payments/payments.ts';
import { today, type Call } from '../context.ts';
import { readAccounts } from '../journal/accounts.ts';
import { existingRun } from '../payments/runs.ts';

export interface BankOrder {
  run: Run;
  payments: Payment[];
  company: CompanyBank | null;
  /** The day on which the bank is asked to pay. Banks refuse a day in the past. */
  date: Day;
  warnings: string[];
}

/** A payment with a result is left out, so that a file which is sent again does not pay it twice. So is one to a dealer on hold. */
export async function readBankOrder(call: Call, runId: string): Promise<BankOrder> {
  const run = await existingRun(call, runId);
  refuseIf(checkRunStatus(run, 'APPROVED'));
  if (run.method !== 'BANK') refuse(conflict('WRONG_METHOD', 'A run of credit notes has no bank file.'));
  const withoutResult = (await paymentsOfRun(call.db, runId)).filter(
    (payment) => latestResultOf(payment).status === 'PENDING',
  );
  if (withoutResult.length === 0)
    refuse(conflict('NOTHING_TO_SEND', 'Every payment of this run already has its result.'));
  const holds = await allHolds(call.db);
  const isHeld = ({ dealer }: Payment): boolean => holds.has(dealer.userId);
  const pending = withoutResult.filter((payment) => !isHeld(payment));
  if (pending.length === 0)
    refuse(
      conflict('NOTHING_TO_SEND', 'Every payment that has no result yet is to a dealer who is on hold.'),
    );
  const payees = await findPayees(
    call.db,
    pending.map(({ dealer }) => dealer.userId),
  );
  return {
    run,
    payments: pending,
    company: bankOfRun(run.companyAccount, (await readAccounts(call)).bank),
    date: run.date > today(call) ? run.date : today(call),
    warnings: [
      ...withoutResult.filter(isHeld).map(leftOutWarning),
      ...pending.flatMap(
        (payment) => earlierAccountWarning(payment, payees.get(payment.dealer.userId)?.account) ?? [],
      ),
    ],
  };
}
