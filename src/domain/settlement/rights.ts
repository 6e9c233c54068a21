import type { SettlementState } from '../../../models/vocabulary.ts';
import { settlementStateOf, type Claim } from '../claims/claim.ts';
import { skippedOverrunLevels, solePasserIds } from '../claims/reviews.ts';
import { unique } from '../lists.ts';
import { hasRole, type Actor } from '../people/user.ts';
import { conflict, forbidden, type Refusal } from '../refusal.ts';
import { initiatorIds, type Workflow } from '../workflows/workflow.ts';
import { isInRun, returnedPayments } from './documents.ts';

export interface ClaimState {
  workflow: Workflow;
  claim: Claim;
}

const WHY_NOT: Record<SettlementState, string> = {
  NOT_DUE: 'The claim is not approved, or has nothing to pay.',
  AWAITING_INVOICE: 'The claim has no invoice.',
  AWAITING_CREDIT_NOTE: 'The claim has an invoice, which is not paid.',
  SETTLED: 'The claim is settled. To correct it, first void its credit note or report its payment as failed.',
};

export function checkSettlementState(claim: Claim, needed: SettlementState): Refusal | null {
  const state = settlementStateOf(claim);
  const why = claim.paidBeforeImport ? 'The claim was paid before it was imported.' : WHY_NOT[state];
  return state === needed ? null : conflict('WRONG_SETTLEMENT_STATE', why);
}

export const checkNotInRun = (claim: Claim): Refusal | null =>
  isInRun(claim)
    ? conflict(
        'IN_PAYMENT_RUN',
        'The claim is in a payment run, until that is cancelled or its payment fails.',
      )
    : null;

export const checkMayInvoice = (claim: Claim, actor: Actor): Refusal | null =>
  actor.userId === claim.dealer.userId || hasRole(actor, 'MANAGEMENT')
    ? null
    : forbidden('NOT_YOURS_TO_INVOICE', "Only the claim's dealer or MANAGEMENT may handle its invoice.");

/** Whoever asked for the money, or billed it, does not also pay it. */
const involvedIds = ({ workflow, claim: { dealer, invoice } }: ClaimState): string[] => [
  ...initiatorIds(workflow),
  dealer.userId,
  ...(invoice ? [invoice.recordedBy.userId] : []),
];

/** Gives those who may neither settle the claim by hand nor approve a run that holds it. */
export const barredSettlerIds = (state: ClaimState): string[] =>
  unique([
    ...involvedIds(state),
    ...solePasserIds(state.workflow, state.claim),
    ...returnedPayments(state.claim).map(({ reportedBy }) => reportedBy.userId),
  ]);

function checkMaySettle(state: ClaimState, actor: Actor): Refusal | null {
  if (!hasRole(actor, 'MANAGEMENT'))
    return forbidden('ROLE_REQUIRED', 'Only MANAGEMENT may handle a credit note.');
  return involvedIds(state).includes(actor.userId)
    ? forbidden(
        'SEPARATION_OF_DUTIES',
        'The credit note needs someone other than the initiator, the dealer and whoever recorded the invoice.',
      )
    : null;
}

function checkAnotherPassedIt({ workflow, claim }: ClaimState, { userId }: Actor): Refusal | null {
  if (!solePasserIds(workflow, claim).includes(userId)) return null;
  const deed =
    workflow.approvalLevels.length === 0
      ? 'You imported these expenses as approved'
      : 'You passed these expenses and no other employee has approved them';
  return forbidden('SEPARATION_OF_DUTIES', `${deed}, so someone else must settle them.`);
}

/** The bank may have paid after all. Unlike a run, a credit note by hand has no second person who could ask. */
function checkAnotherReportedFailure({ failedPayments }: Claim, { userId }: Actor): Refusal | null {
  const failed = failedPayments?.find(({ reportedBy }) => reportedBy.userId === userId);
  return failed
    ? forbidden(
        'SEPARATION_OF_DUTIES',
        `You reported its payment ${failed.paymentNumber} as failed, so someone else must settle it.`,
      )
    : null;
}

/** A run shows the skip to its second person. A credit note by hand has none. */
const checkAnotherSkippedOverrun = ({ workflow, claim }: ClaimState, { userId }: Actor): Refusal | null =>
  skippedOverrunLevels(workflow, claim).some(({ skippedById }) => skippedById === userId)
    ? forbidden(
        'SEPARATION_OF_DUTIES',
        'You skipped the approval of its overrun, so someone else must settle it.',
      )
    : null;

/** Gives null if the claim has an invoice that nobody has begun to pay. */
export const whyNotPayable = (claim: Claim): Refusal | null =>
  checkSettlementState(claim, 'AWAITING_CREDIT_NOTE') ?? checkNotInRun(claim);

export const whyCannotInvoice = ({ claim }: ClaimState, actor: Actor): Refusal | null =>
  checkMayInvoice(claim, actor) ?? checkSettlementState(claim, 'AWAITING_INVOICE');

export const whyCannotVoidInvoice = ({ claim }: ClaimState, actor: Actor): Refusal | null =>
  checkMayInvoice(claim, actor) ?? whyNotPayable(claim);

export const whyCannotRecordCreditNote = (state: ClaimState, actor: Actor): Refusal | null =>
  checkMaySettle(state, actor) ??
  checkAnotherPassedIt(state, actor) ??
  checkAnotherSkippedOverrun(state, actor) ??
  checkAnotherReportedFailure(state.claim, actor) ??
  whyNotPayable(state.claim);

export const whyCannotVoidCreditNote = (state: ClaimState, actor: Actor): Refusal | null =>
  checkMaySettle(state, actor) ??
  (state.claim.creditNote ? null : conflict('WRONG_SETTLEMENT_STATE', 'The claim has no credit note.'));
