import type { StepAction, TaskKind } from '../../../models/vocabulary.ts';

/** Something that waits for a person. It is about a request or about a payment run. */
export interface OpenTask {
  kind: TaskKind;
  requestId: string | null;
  runId: string | null;
  /** The request's number or the run's. */
  number: string;
  title: string;
  dueAt: Date;
}

/** Where a list of tasks has got to. Tasks are in the order of their due time, and then of their id. */
export interface TaskPosition {
  dueAt: Date;
  id: string;
}

export const positionOfTask = ({ dueAt, requestId, runId }: OpenTask): TaskPosition => ({
  dueAt,
  id: requestId ?? runId ?? '',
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
