import type { EventType } from '../../../models/vocabulary.ts';
import { dayOf, formatDay } from '../calendar/days.ts';
import { LIMITS } from '../limits.ts';
import { formatPaise } from '../money.ts';
import type { Request } from '../requests/request.ts';
import { describeEntry } from '../requests/sentences.ts';
import type { TrailEntry } from '../requests/trail.ts';

const OUTLINED_EVENTS: EventType[] = [
  'PROPOSAL_SUBMITTED',
  'COMPLETION_SUBMITTED',
  'LEVEL_APPROVED',
  'LEVEL_REJECTED',
  'LEVEL_SKIPPED',
  'LEVEL_ADDED',
  'LEVEL_REMOVED',
  'CLAIM_WITHDRAWN',
  'REQUEST_CANCELLED',
];

/**
 * Describes the decisions of a trail in plain words. Comments are left out, so no staff-only note can get in.
 */
export function outlineOf({ workflow, claim }: Request, trail: TrailEntry[], zone: string): string {
  const { requestNumber, title, initiator, openedBy = initiator, status, createdAt, decidedAt } = workflow;
  const dayAt = (instant: Date): string => formatDay(dayOf(instant, zone));
  const ending = `${status.toLowerCase()} on ${dayAt(decidedAt ?? createdAt)}`;
  const lines = [
    `${requestNumber}, “${title}”, was opened by ${openedBy.displayName} on ${dayAt(createdAt)} and ${ending}.`,
  ];
  if (claim) {
    const { proposedBudget, approvedBudget, utilizedBudget } = claim.budgetTracking;
    lines.push(
      `${claim.dealer.name} proposed ${formatPaise(proposedBudget)}; ${formatPaise(approvedBudget)} was approved and ${formatPaise(utilizedBudget)} utilized.`,
    );
  }
  for (const entry of trail.filter(({ type }) => OUTLINED_EVENTS.includes(type))) {
    lines.push(
      `${dayAt(entry.at)}: ${describeEntry(entry)}${entry.remarks ? ` Remarks: ${entry.remarks}` : ''}`,
    );
  }
  return fitRemarks(lines.join('\n'));
}

/** Cuts a draft to the length that closing a request accepts. */
export const fitRemarks = (text: string): string =>
  text.length > LIMITS.textLength ? `${text.slice(0, LIMITS.textLength - 1).toWellFormed()}…` : text;
