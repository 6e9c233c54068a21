import type { SettlementState } from '../../../models/vocabulary.ts';
import type { Actor } from '../access/actor.ts';
import { actsFor } from '../access/outlets.ts';
import { can, checkPermission } from '../access/permissions.ts';
import { checkReach } from '../access/reach.ts';
import { settlementStateOf, type Claim } from '../claims/claim.ts';
import { skippedOverrunLevels, solePasserIds } from '../claims/reviews.ts';
import { unique } from '../lists.ts';
import { checkNotOnHold, type DealerHold } from '../payments/dealer-hold.ts';
import { conflict, forbidden, type Refusal } from '../refusal.ts';
import { initiatorIds, wasDecidedElsewhere, type Workflow } from '../workflows/workflow.ts';
import { isInRun, recoveredFrom, returnedPayments } from './documents.ts';

export interface ClaimState {
  workflow: Workflow;
  claim: Claim;
}

/** A claim together with the hold on its dealer, if there is one. */
export interface PayableState extends ClaimState {
  dealerHold?: DealerHold | null;
}

const WHY_NOT: Record<SettlementState, string> = {
  NOT_DUE: 'The claim is not approved, or has nothing to pay.',
  AWAITING_INVOICE: 'The claim has no invoice.',
  AWAITING_CREDIT_NOTE: 'The claim has an invoice, which is not paid.',
  SETTLED: 'The claim is settled. To correct it, first void its credit note or report its payment as failed.',
};

function checkSettlementState(claim: Claim, needed: SettlementState): Refusal | null {
  const state = settlementStateOf(claim);
  const why = claim.paidBeforeImport ? 'The claim was paid before it was imported.' : WHY_NOT[state];
  return state === needed ? null : conflict('WRONG_SETTLEMENT_STATE', why);
}

export const checkNotInRun = (claim: Claim): Refusal | null =>
  isInRun(claim)
    ? conflict(
        'IN_PAYMENT_RUN',
        `The claim is in a payment run, as ${claim.payment?.paymentNumber ?? ''}, until that is cancelled or its payment fails.`,
      )
    : null;

export const checkMayInvoice = (claim: Claim, actor: Actor): Refusal | null =>
  (actsFor(actor, claim.dealer.userId) && can(actor, 'requests.act')) || can(actor, 'invoices.write')
    ? checkReach(actor, claim.dealer.region, 'handle invoices')
    : forbidden(
        'NOT_YOURS_TO_INVOICE',
        "Only the claim's dealer, finance or management may handle its invoice.",
      );

/** Something that a person did for a claim, and that keeps them from paying it too. */
interface Part {
  userId: string;
  /** It is worded to stand between "you" and the claim. */
  deed: string;
}

const partsBy = (userIds: string[], deed: string): Part[] => userIds.map((userId) => ({ userId, deed }));

/** Whoever asked for the money, or billed it, does not also pay it. */
const askingParts = ({ workflow, claim: { dealer, invoice } }: ClaimState): Part[] => [
  ...partsBy([workflow.initiator.userId], 'are the initiator of'),
  ...partsBy(initiatorIds(workflow), 'were the initiator of'),
  ...partsBy([dealer.userId], 'are the dealer of'),
  ...partsBy(invoice ? [invoice.recordedBy.userId] : [], 'recorded the invoice of'),
];

const barringParts = (state: ClaimState): Part[] => [
  ...askingParts(state),
  ...partsBy(
    solePasserIds(state.workflow, state.claim),
    wasDecidedElsewhere(state.workflow) ? 'imported' : 'alone passed the expenses of',
  ),
  ...partsBy(
    returnedPayments(state.claim).map(({ reportedBy }) => reportedBy.userId),
    'reported that the bank returned the payment of',
  ),
];

/** Gives those who may neither settle the claim by hand nor approve a run that holds it. */
export const barredSettlerIds = (state: ClaimState): string[] =>
  unique(barringParts(state).map(({ userId }) => userId));

/** A claim that keeps someone from approving the run that holds it, and what they did for it. */
export interface Bar extends Pick<Part, 'deed'> {
  requestNumber: string;
}

/** Call this for one of the claim's `barredSettlerIds`. */
export const barOn = (state: ClaimState, userId: string): Bar => ({
  requestNumber: state.workflow.requestNumber,
  deed: barringParts(state).find((part) => part.userId === userId)?.deed ?? 'had a part in',
});

function checkMaySettle(state: ClaimState, actor: Actor): Refusal | null {
  if (!can(actor, 'creditNotes.write')) return checkPermission(actor, 'creditNotes.write');
  const part = askingParts(state).find(({ userId }) => userId === actor.userId);
  return part
    ? forbidden(
        'SEPARATION_OF_DUTIES',
        `You ${part.deed} this claim, so someone else must handle its credit note.`,
      )
    : checkReach(actor, state.claim.dealer.region, 'handle credit notes');
}

function checkAnotherPassedIt({ workflow, claim }: ClaimState, { userId }: Actor): Refusal | null {
  if (!solePasserIds(workflow, claim).includes(userId)) return null;
  const deed = wasDecidedElsewhere(workflow)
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

/** Otherwise the claim could be withdrawn, and the dealer would owe money back that it never kept. */
const checkHasNoRecovery = (claim: Claim): Refusal | null =>
  recoveredFrom(claim) > 0
    ? conflict('HAS_RECOVERY', 'Money has been recovered on this claim, so its invoice must stand.')
    : null;

export const whyCannotVoidInvoice = ({ claim }: ClaimState, actor: Actor): Refusal | null =>
  checkMayInvoice(claim, actor) ?? whyNotPayable(claim) ?? checkHasNoRecovery(claim);

export const whyCannotRecordCreditNote = (state: PayableState, actor: Actor): Refusal | null =>
  checkMaySettle(state, actor) ??
  checkAnotherPassedIt(state, actor) ??
  checkAnotherSkippedOverrun(state, actor) ??
  checkAnotherReportedFailure(state.claim, actor) ??
  whyNotPayable(state.claim) ??
  checkNotOnHold(state.dealerHold);

/** Explains a missing right only to staff who could otherwise expect to settle the claim now. */
export const whyNotSettle = (state: PayableState, actor: Actor): string | null =>
  can(actor, 'creditNotes.write') && settlementStateOf(state.claim) === 'AWAITING_CREDIT_NOTE'
    ? (whyCannotRecordCreditNote(state, actor)?.message ?? null)
    : null;

export const whyCannotVoidCreditNote = (state: ClaimState, actor: Actor): Refusal | null =>
  checkMaySettle(state, actor) ??
  (state.claim.creditNote ? null : conflict('WRONG_SETTLEMENT_STATE', 'The claim has no credit note.'));
