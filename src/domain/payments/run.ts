import type { PaymentMethod, PaymentStatus, RunStatus } from '../../../models/vocabulary.ts';
import { can, checkPermission } from '../access/permissions.ts';
import type { CompanyBank } from '../banks/company-bank.ts';
import { addYears, type Day } from '../calendar/days.ts';
import { groupBy } from '../lists.ts';
import { MAX_PAISE, sum, type Paise } from '../money.ts';
import { signatureOf, type Signature, type User } from '../people/user.ts';
import { conflict, forbidden, invalid, refuse, refuseIf, type Refusal } from '../refusal.ts';
import type { Bar } from '../settlement/rights.ts';
import { checkNotFarAhead } from '../settlement/settlement.ts';
import { NAMED } from '../warnings.ts';

export interface Amounts {
  grossPaise: Paise;
  tdsPaise: Paise;
  /** What is netted of the dealers' recoveries. It may be absent where that is nothing. */
  recoveredPaise?: Paise;
  /** What is left after TDS and recoveries. */
  netPaise: Paise;
}

export interface RunTerms {
  method: PaymentMethod;
  date: Day;
  includeFlagged: boolean;
}

/** Gathers invoiced claims into one payment a dealer. Its figures are those that its approver saw, unless a hold lowered them. */
export interface Run extends RunTerms, Amounts {
  runId: string;
  runNumber: string;
  status: RunStatus;
  claims: number;
  payments: number;
  held: number;
  /** The payments that left it because their dealers were put on hold. Their numbers are not given again. */
  takenOut?: number;
  made: Signature;
  approved: Signature | null;
  cancelled: (Signature & { reason: string }) | null;
  /** The company's account, as it was at the approval. */
  companyAccount: CompanyBank | null;
  /** True while steps remain. They make payments, or carry a decision or results to the claims. */
  isBusy: boolean;
  /** Every save raises it, so that two transactions on one run always conflict. */
  version: number;
}

/** The payments of one run that have one status. */
export interface ResultSum extends Pick<Run, 'runId' | 'payments' | 'netPaise'> {
  status: PaymentStatus;
}

export function newRun(fields: RunTerms & Pick<Run, 'runId' | 'runNumber' | 'made'>): Run {
  const figures = { claims: 0, payments: 0, held: 0, grossPaise: 0, tdsPaise: 0, netPaise: 0 };
  const decisions = { approved: null, cancelled: null, companyAccount: null };
  return { ...fields, ...figures, ...decisions, status: 'PREPARING', isBusy: true, version: 0 };
}

export const checkIsNearToday = (day: Day, path: string, today: Day): Refusal | null =>
  day < addYears(today, -1)
    ? invalid(path, 'must not be more than a year ago')
    : checkNotFarAhead(day, path, today);

/** A claim that was chosen for a run. */
export interface Candidate {
  requestId: string;
  dealerId: string;
  totalPaise: Paise;
}

/** One step handles about this many claims, so that it holds up other commands only briefly. */
export const STEP_CLAIMS = 100;

/** Splits the claims into the batches of single steps. All claims of one dealer are in one batch. */
export function batchesOfRun(candidates: Candidate[]): string[][] {
  if (sum(candidates.map(({ totalPaise }) => totalPaise)) > MAX_PAISE)
    refuse(conflict('LIMIT_REACHED', 'Together these claims pass the largest amount.'));
  const batches: string[][] = [];
  for (const own of groupBy(candidates, ({ dealerId }) => dealerId).values()) {
    const ids = own.map(({ requestId }) => requestId);
    const last = batches.at(-1);
    if (last && last.length + ids.length <= STEP_CLAIMS) last.push(...ids);
    else batches.push(ids);
  }
  return batches;
}

const STATES: Record<RunStatus, string> = {
  PREPARING: 'is still being prepared',
  DRAFT: 'still waits for approval',
  APPLYING: 'has just been approved, and that is still being recorded',
  APPROVED: 'is already approved',
  CANCELLED: 'has been cancelled',
};

export const checkRunStatus = ({ status }: Run, ...allowed: RunStatus[]): Refusal | null =>
  allowed.includes(status)
    ? null
    : conflict('WRONG_STATUS', `This cannot be done, because the run ${STATES[status]}.`);

function barredBecause(bars: Bar[]): string {
  const deeds = [...groupBy(bars.slice(0, NAMED), ({ deed }) => deed)].map(
    ([deed, own]) => `you ${deed} ${own.map(({ requestNumber }) => requestNumber).join(', ')}`,
  );
  const more = bars.length > NAMED ? ' You had a part in more of its claims too.' : '';
  return `Someone else must approve this run, because ${deeds.join(' and ')}.${more}`;
}

/** `barredBy` names some claims of the run that the actor could not settle by hand. */
export function whyCannotApproveRun(run: Run, actor: User, barredBy: Bar[]): Refusal | null {
  if (!can(actor, 'payments.approve')) return checkPermission(actor, 'payments.approve');
  if (run.made.by.userId === actor.userId)
    return forbidden('SEPARATION_OF_DUTIES', 'You made this run, so someone else must approve it.');
  if (barredBy.length > 0) return forbidden('SEPARATION_OF_DUTIES', barredBecause(barredBy));
  return (
    checkRunStatus(run, 'DRAFT') ??
    (run.payments === 0 ? conflict('EMPTY_RUN', 'The run pays nothing. Cancel it.') : null)
  );
}

export function approveRun(
  run: Run,
  actor: User,
  barredBy: Bar[],
  companyAccount: CompanyBank | null,
  now: Date,
): Run {
  refuseIf(whyCannotApproveRun(run, actor, barredBy));
  return { ...run, status: 'APPLYING', approved: signatureOf(actor, now), companyAccount, isBusy: true };
}

/** An approved run may already be at the bank. Its payments can only be reported as failed. */
export function cancelRun(run: Run, signature: Signature, reason: string): Run {
  refuseIf(checkRunStatus(run, 'PREPARING', 'DRAFT'));
  return { ...run, status: 'CANCELLED', cancelled: { ...signature, reason }, isBusy: true };
}

const NEXT_STATUS: Partial<Record<RunStatus, RunStatus>> = { PREPARING: 'DRAFT', APPLYING: 'APPROVED' };

export const afterLastStep = (run: Run): Run => ({
  ...run,
  status: NEXT_STATUS[run.status] ?? run.status,
  isBusy: false,
});
