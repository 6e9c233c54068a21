import type { FlagType, StepAction, TaskKind } from '../../../models/vocabulary.ts';
import { askedTotal, countedTotal } from '../forms/form.ts';
import type { Paise } from '../money.ts';
import type { Request } from '../requests/request.ts';

/** Something that waits for a person. It is about a request, a payment run or a claim's recovery. */
export interface OpenTask {
  kind: TaskKind;
  requestId: string | null;
  runId: string | null;
  recoveryId?: string;
  /** The number of the request, the run or the recovery. */
  number: string;
  title: string;
  dueAt: Date;
  /** What the run pays, or what is to be recovered or waived. No other task has it. */
  askedForPaise?: Paise;
}

/** What someone needs to know to do a task from the list. */
export interface TaskFacts {
  /** The latest form's total after the reviewers' cuts, or the amount to invoice, to settle or to pay in a run. */
  amountPaise: Paise | null;
  /** The same form's total before the cuts. A task that is not about a form does not have it. */
  askedPaise: Paise | null;
  /** True if approving the request as it stands would allow more than a reviewer did before it was sent again. */
  undoesCut: boolean;
  dealerName: string | null;
  levelId: string | null;
  levelStartedAt: Date | null;
  /** The number in the request's `ETag` when these facts were read, so that a decision can be tied to them. */
  edition: number | null;
  flags: FlagType[];
}

export function taskAmountsOf(
  kind: TaskKind,
  { claim, forms }: Request,
): Pick<TaskFacts, 'amountPaise' | 'askedPaise'> {
  if (kind === 'SETTLE') return { amountPaise: claim?.invoice?.totalPaise ?? null, askedPaise: null };
  if (kind === 'SEND_INVOICE')
    return { amountPaise: claim?.budgetTracking.payableAmount ?? null, askedPaise: null };
  const form = forms.COMPLETION ?? forms.PROPOSAL;
  return { amountPaise: form && countedTotal(form), askedPaise: form && askedTotal(form) };
}

/** Where a list of tasks has got to. Tasks are in the order of their due time, and then of their id. */
export interface TaskPosition {
  dueAt: Date;
  id: string;
}

export const positionOfTask = ({ dueAt, requestId, runId, recoveryId }: OpenTask): TaskPosition => ({
  dueAt,
  id: recoveryId ?? requestId ?? runId ?? '',
});

export const compareTaskPositions = (one: TaskPosition, other: TaskPosition): number =>
  one.dueAt.getTime() - other.dueAt.getTime() || Number(one.id > other.id) - Number(one.id < other.id);

export const LEVEL_TASKS: Record<StepAction, TaskKind> = {
  DEALER_PROPOSAL: 'SUBMIT_PROPOSAL',
  EXPENSE_CAPTURE: 'SUBMIT_EXPENSES',
  PROPOSAL_EVALUATION: 'REVIEW',
  NONE: 'REVIEW',
};

/** A dealer's invoice is due this long after its claim is approved. Nothing happens if it is later. */
export const INVOICE_DAYS = 7;
