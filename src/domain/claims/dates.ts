import type { RequestStatus } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { Settlement } from '../settlement/documents.ts';

/** The date by which a claim belongs to a period. Only an approved claim has the second, and a settled one the third. */
export const DATE_BASES = ['opened', 'approved', 'settled'] as const;
export type DateBasis = (typeof DATE_BASES)[number];

/** Gives the day of the payment or the credit note that settled the claim, or null while nothing does. */
export const settledOnOf = ({ payment, creditNote, paidBeforeImportOn }: Settlement): Day | null =>
  payment?.status === 'PAID' ? payment.date : (creditNote?.date ?? paidBeforeImportOn);

/** The dates of an approved claim. Unlike the day on which it was opened, these can move or be undone. */
export interface ApprovalDates {
  approvedAt: Date;
  settledOn: Day | null;
}

export const approvalDatesOf = (claim: {
  status: RequestStatus;
  decidedAt: Date | null;
  settledOn: Day | null;
}): ApprovalDates | null =>
  claim.status === 'APPROVED' && claim.decidedAt
    ? { approvedAt: claim.decidedAt, settledOn: claim.settledOn ?? null }
    : null;
