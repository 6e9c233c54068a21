import type { VNode } from 'preact';
import type { Claim, Level, TrailEntry } from '../../api/types.ts';
import { day, joined, rupees, today, words } from '../../format.ts';
import { isFormLevel, useTrail, type OpenRequest } from './open-request.ts';

/** Names those who have yet to decide, with whoever covers for them today. */
const awaitedAt = ({ approvers, decidedBy, coveredBy }: Level): string[] =>
  approvers
    .filter(({ userId }) => !decidedBy.includes(userId))
    .map(({ userId, displayName }) => {
      const cover = coveredBy.filter(({ forId }) => forId === userId).map((delegate) => delegate.displayName);
      return cover.length > 0 ? `${cover.join(' or ')} (covering for ${displayName})` : displayName;
    });

function waitingSentence({ level, may, completion, proposalDetails }: OpenRequest): string {
  if (!level) return 'It is in progress.';
  const isMine = may('approve') || may('submitProposal') || may('submitCompletion');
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

/** Names those who decided a finished level, as they may be only some of its approvers, or have covered for one. */
function actedFor({ levelId, status }: Level, trail: TrailEntry[]): string[] {
  const votes = trail.filter(
    ({ type, level }) => level?.levelId === levelId && /^LEVEL_(APPROVED|REJECTED)$|_SUBMITTED$/.test(type),
  );
  if (status !== 'APPROVED' && status !== 'REJECTED') return [];
  return votes
    .filter(({ level }) => level?.round === votes.at(-1)?.level?.round)
    .map(
      ({ actor, onBehalfOf }) =>
        `${actor?.displayName ?? ''}${onBehalfOf ? ` (for ${onBehalfOf.displayName})` : ''}`,
    );
}

function stagesOf({ workflow, claim }: OpenRequest, trail: TrailEntry[]): Stage[] {
  const levels = workflow.approvalLevels.map((level): Stage => {
    const { levelName, status, approvers, quorum, decidedBy, condition } = level;
    const names = status === 'PENDING' ? awaitedAt(level) : approvers.map(({ displayName }) => displayName);
    const others = actedFor(level, trail);
    return [
      levelName,
      status === 'WAITING' && workflow.decidedAt ? 'UNREACHED' : status,
      joined(
        others.length > 0 ? others.join(', ') : names.join(', '),
        quorum > 1 && `${decidedBy.length} of ${quorum}`,
        condition && `above ${rupees(condition.totalOver)}`,
      ),
    ];
  });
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

const STATE_WORDS: Partial<Record<string, string>> = {
  APPROVED: 'done',
  PENDING: 'now',
  WAITING: 'to come',
  UNREACHED: 'not reached',
};

export const Timeline = ({ request }: { request: OpenRequest }): VNode => (
  <ol class="timeline" aria-label="Steps">
    {stagesOf(request, useTrail(request).data ?? []).map(([name, state, note], position) => (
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
