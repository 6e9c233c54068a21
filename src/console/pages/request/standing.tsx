import type { VNode } from 'preact';
import type { TrailEntry, Claim } from '../../api/types.ts';
import { day, joined, rupees, today, words } from '../../format.ts';
import { isFormLevel, useTrail, type OpenRequest } from './open-request.ts';

function waitingSentence({ level, may, completion, proposalDetails }: OpenRequest): string {
  if (!level) return 'It is in progress.';
  const isMine = may('approve') || may('submitProposal') || may('submitCompletion');
  const who = isMine
    ? 'you'
    : level.approvers.map(({ displayName }) => displayName).join(level.quorum > 1 ? ' and ' : ' or ');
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
    ? 'This draft has not been submitted.'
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
  const setback = lastSetback(request, useTrail(request).data ?? []);
  return (
    <>
      {setback && (
        <div class="notice bad setback">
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

type Stage = [name: string, state: string, note?: string | null];

function stagesOf({ workflow, claim }: OpenRequest): Stage[] {
  const levels = workflow.approvalLevels.map(
    ({ levelName, status, approvers, quorum, decidedBy, condition }): Stage => [
      levelName,
      status,
      joined(
        approvers.map(({ displayName }) => displayName).join(', '),
        quorum > 1 && `${decidedBy.length} of ${quorum}`,
        condition && `above ${rupees(condition.totalOver)}`,
      ),
    ],
  );
  if (!claim || workflow.status === 'REJECTED' || workflow.status === 'CANCELLED') return levels;
  const reached = ['NOT_DUE', 'AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE', 'SETTLED'].indexOf(
    claim.settlementState,
  );
  const stateAt = (step: number): string =>
    reached > step ? 'APPROVED' : reached === step ? 'PENDING' : 'WAITING';
  const paidOn = claim.creditNote?.date ?? claim.expectedPaymentDate ?? claim.payment?.date;
  return [
    ...levels,
    ['Invoice', stateAt(1), claim.invoice?.invoiceNumber],
    ['Payment', stateAt(2), paidOn && day(paidOn)],
  ];
}

const STATE_WORDS: Partial<Record<string, string>> = { APPROVED: 'done', PENDING: 'now', WAITING: 'to come' };

export const Timeline = ({ request }: { request: OpenRequest }): VNode => (
  <ol class="timeline" aria-label="Steps">
    {stagesOf(request).map(([name, state, note], position) => (
      <li key={position} class={state.toLowerCase()} aria-current={state === 'PENDING' ? 'step' : undefined}>
        {name}
        <span class={STATE_WORDS[state] ? 'unseen' : ''}>, {STATE_WORDS[state] ?? state.toLowerCase()}</span>
        <small>{note}</small>
      </li>
    ))}
  </ol>
);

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
