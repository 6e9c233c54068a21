import type { VNode } from 'preact';
import type { Claim, Level, TrailEntry } from '../../api/types.ts';
import { day, rupees, today, words } from '../../format.ts';
import { isFormLevel, useTrail, type OpenRequest } from './open-request.ts';

/** Names those who have yet to decide, with whoever covers for them today. */
export const awaitedAt = ({ approvers, decidedBy, coveredBy }: Level): string[] =>
  approvers
    .filter(({ userId }) => !decidedBy.includes(userId))
    .map(({ userId, displayName }) => {
      const cover = coveredBy.filter(({ forId }) => forId === userId).map((delegate) => delegate.displayName);
      return cover.length > 0 ? `${cover.join(' or ')} (covering for ${displayName})` : displayName;
    });

function waitingSentence({ level, may, isFilling, completion, proposalDetails }: OpenRequest): string {
  if (!level) return 'It is in progress.';
  const isMine = may('approve') || isFilling;
  const awaited = awaitedAt(level);
  const needed = level.quorum - level.decidedBy.length;
  const others =
    needed <= 1
      ? awaited.join(' or ')
      : needed < awaited.length
        ? `${needed} of ${awaited.join(', ')}`
        : awaited.join(' and ');
  const who = isMine ? 'you' : others;
  const form = completion ?? proposalDetails;
  const deed =
    level.stepAction === 'DEALER_PROPOSAL'
      ? 'propose the costs'
      : level.stepAction === 'EXPENSE_CAPTURE'
        ? 'report what was spent'
        : form
          ? `review ${rupees(form.countedAmount)} ${completion ? 'spent' : 'proposed'}`
          : 'decide';
  return `Waiting for ${who} to ${deed}${level.dueAt ? `, ${level.breached ? 'overdue since' : 'by'} ${day(level.dueAt)}` : ''}.`;
}

function paymentSentence({
  settlementState,
  budgetTracking,
  invoice,
  creditNote,
  payment,
  expectedPaymentDate,
}: Claim): string {
  const total = rupees(invoice?.totalAmount ?? budgetTracking.payableAmount);
  if (settlementState === 'NOT_DUE') return 'Approved, with nothing to pay.';
  if (settlementState === 'AWAITING_INVOICE')
    return `Approved. Waiting for an invoice for ${total} plus GST.`;
  if (settlementState === 'AWAITING_CREDIT_NOTE')
    return `Invoiced for ${total}. Payment is expected by ${day(expectedPaymentDate ?? today())}.`;
  if (creditNote)
    return `Settled on ${day(creditNote.date)} by credit note ${creditNote.creditNoteNumber} for ${total}.`;
  return payment
    ? `The invoice for ${total} was paid on ${day(payment.date)}.`
    : 'Paid before it came to Claimflow.';
}

function sentenceOf(request: OpenRequest): string {
  const { status, decidedAt } = request.workflow;
  if (status === 'PENDING') return waitingSentence(request);
  if (status === 'APPROVED' && request.claim) return paymentSentence(request.claim);
  return status === 'DRAFT'
    ? 'This is a draft. Nobody else sees it until you submit it.'
    : `${words(status)}${decidedAt ? ` on ${day(decidedAt)}` : ''}.`;
}

const STOPPING = ['LEVEL_REJECTED', 'REQUEST_CANCELLED', 'CLAIM_WITHDRAWN', 'REQUEST_PAUSED'];

/** Gives the entry that says why the request is back with its submitter, or has stopped. */
function lastSetback(
  { workflow: { status }, level }: OpenRequest,
  trail: TrailEntry[],
): TrailEntry | undefined {
  if (status === 'APPROVED' || status === 'DRAFT' || (status === 'PENDING' && !(level && isFormLevel(level))))
    return undefined;
  const last = trail.findLast(
    ({ type }) =>
      type === 'LEVEL_APPROVED' ||
      type.endsWith('_SUBMITTED') ||
      (STOPPING.includes(type) && (type !== 'REQUEST_PAUSED' || status === 'PAUSED')),
  );
  return last && STOPPING.includes(last.type) ? last : undefined;
}

/** Says in a sentence where the request stands. The reason for sending it back comes before all else. */
export function Standing({ request }: { request: OpenRequest }): VNode {
  // If the trail cannot be read, the history below says so.
  const setback = lastSetback(request, useTrail(request).data ?? []);
  return (
    <>
      {setback && (
        <div class="notice bad">
          <strong>
            {request.workflow.status === 'PENDING' ? 'Sent back' : words(request.workflow.status)} by{' '}
            {setback.actor?.displayName}
          </strong>
          <div class="text">{setback.remarks}</div>
        </div>
      )}
      <p class="standing">{sentenceOf(request)}</p>
    </>
  );
}

export function Flags({ claim: { flags } }: { claim: Claim }): VNode {
  return (
    <>
      {flags.map(({ message, requestNumbers }, position) => (
        <p key={position} class="notice warn">
          {message}{' '}
          {requestNumbers.map((number) => (
            <a key={number} href={`#/requests/${encodeURIComponent(number)}`}>
              {number}{' '}
            </a>
          ))}
        </p>
      ))}
    </>
  );
}
