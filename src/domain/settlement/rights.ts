import type { SettlementState } from '../../../models/vocabulary.ts';
import { settlementStateOf, type Claim } from '../claims/claim.ts';
import { onlyPasserOfExpenses } from '../claims/reviews.ts';
import { unique } from '../lists.ts';
import { hasRole, type Actor } from '../people/user.ts';
import { conflict, forbidden, type Refusal } from '../refusal.ts';
import { initiatorIds, type Workflow } from '../workflows/workflow.ts';
import { isInRun } from './documents.ts';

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
  unique([...involvedIds(state), onlyPasserOfExpenses(state.workflow) ?? []].flat());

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

const checkAnotherPassedIt = ({ workflow }: ClaimState, actor: Actor): Refusal | null =>
  onlyPasserOfExpenses(workflow) === actor.userId
    ? forbidden('SEPARATION_OF_DUTIES', 'You alone passed these expenses, so someone else must settle them.')
    : null;

/** Gives null if the claim has an invoice that nobody has begun to pay. */
export const whyNotPayable = (claim: Claim): Refusal | null =>
  checkSettlementState(claim, 'AWAITING_CREDIT_NOTE') ?? checkNotInRun(claim);

export const whyCannotInvoice = ({ claim }: ClaimState, actor: Actor): Refusal | null =>
  checkMayInvoice(claim, actor) ?? checkSettlementState(claim, 'AWAITING_INVOICE');

export const whyCannotVoidInvoice = ({ claim }: ClaimState, actor: Actor): Refusal | null =>
  checkMayInvoice(claim, actor) ?? whyNotPayable(claim);

export const whyCannotRecordCreditNote = (state: ClaimState, actor: Actor): Refusal | null =>
  checkMaySettle(state, actor) ?? checkAnotherPassedIt(state, actor) ?? whyNotPayable(state.claim);

export const whyCannotVoidCreditNote = (state: ClaimState, actor: Actor): Refusal | null =>
  checkMaySettle(state, actor) ??
  (state.claim.creditNote ? null : conflict('WRONG_SETTLEMENT_STATE', 'The claim has no credit note.'));
