import type { VNode } from 'preact';
import type { Level, TrailEntry } from '../../api/types.ts';
import { day, joined, rupees } from '../../format.ts';
import { useTrail, type OpenRequest } from './open-request.ts';
import { awaitedAt } from './standing.tsx';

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
