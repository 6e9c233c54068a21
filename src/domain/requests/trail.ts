import type { EventType } from '../../../models/vocabulary.ts';
import { LIMITS } from '../limits.ts';
import { toRupees } from '../money.ts';
import { conflict, type Refusal } from '../refusal.ts';
import type { Json, WorkflowEvent } from '../workflows/event.ts';

/** An entry of a request's audit trail. */
export interface TrailEntry extends Omit<WorkflowEvent, 'informIds'> {
  activityId: string;
  requestId: string;
  requestNumber: string;
  title: string;
  /** Counts from 1 within the request, with no gaps. */
  sequence: number;
  at: Date;
}

/** These events do not change the `ETag`, because a comment should not make an approver's open page stale. */
const KEEPS_ETAG: EventType[] = [
  'COMMENT_ADDED',
  'ATTACHMENT_ADDED',
  'TAT_REMINDER',
  'TAT_BREACHED',
  'SUMMARY_SHARED',
];

export const keepsEtag = ({ type }: { type: EventType }): boolean => KEEPS_ETAG.includes(type);

/** These events are needed to finish a request, so they are recorded even when its trail is full. */
const ALWAYS_RECORDED: EventType[] = [
  'PROPOSAL_SUBMITTED',
  'COMPLETION_SUBMITTED',
  'LEVEL_APPROVED',
  'LEVEL_REJECTED',
  'REQUEST_RESUMED',
  'REQUEST_CANCELLED',
  'REQUEST_CLOSED',
  'INVOICE_RECORDED',
  'CREDIT_NOTE_RECORDED',
  'LEVEL_SKIPPED',
  'LEVEL_REASSIGNED',
  'REQUEST_HANDED_OVER',
  'INVOICE_VOIDED',
  'CREDIT_NOTE_VOIDED',
];

export const checkTrailHasRoom = (length: number, events: WorkflowEvent[]): Refusal | null =>
  length < LIMITS.trailEntries || events.some(({ type }) => ALWAYS_RECORDED.includes(type))
    ? null
    : conflict(
        'LIMIT_REACHED',
        `A request with ${LIMITS.trailEntries} activities can only be decided, settled and closed.`,
      );

function inRupees(value: Json): Json {
  if (Array.isArray(value)) return value.map(inRupees);
  return value !== null && typeof value === 'object' ? detailsInRupees(value) : value;
}

/** Converts an entry's details for the outside: `amountPaise` becomes `amount`, in rupees. */
export const detailsInRupees = (details: Record<string, Json>): Record<string, Json> =>
  Object.fromEntries(
    Object.entries(details).map(([key, value]) =>
      key.endsWith('Paise')
        ? [key.slice(0, -5), typeof value === 'number' ? toRupees(value) : value]
        : [key, inRupees(value)],
    ),
  );

/** Gives the details for the API and for webhooks, without those that are stored only for `verify` and for imports. */
export const shownDetails = ({
  levels,
  definition,
  progress,
  outcome,
  isByDealer,
  digest,
  ...shown
}: Record<string, Json>): Record<string, Json> => detailsInRupees(shown);

const EVENT_PHRASES: Record<EventType, string> = {
  REQUEST_CREATED: 'opened the request',
  REQUEST_IMPORTED: 'imported the claim',
  REQUEST_EDITED: 'edited the draft',
  REQUEST_SUBMITTED: 'submitted the request',
  REQUEST_PAUSED: 'paused the request',
  REQUEST_RESUMED: 'resumed the request',
  REQUEST_APPROVED: 'marked the request approved',
  REQUEST_REJECTED: 'marked the request rejected',
  REQUEST_CANCELLED: 'cancelled the request',
  REQUEST_CLOSED: 'closed the request',
  REQUEST_HANDED_OVER: 'handed the part of {from} over to {to}',
  PROPOSAL_SUBMITTED: 'submitted the proposal',
  COMPLETION_SUBMITTED: 'submitted the expenses',
  LINES_DECIDED: 'decided lines at {level}',
  LEVEL_APPROVED: 'approved {level}',
  LEVEL_REJECTED: 'rejected {level}',
  LEVEL_SKIPPED: 'skipped {level}',
  LEVEL_ADDED: 'added the level {level}',
  LEVEL_REASSIGNED: 'reassigned {level} from {from} to {to}',
  APPROVER_REMOVED: 'removed {approver} from {level}',
  SPECTATOR_ADDED: 'added {spectator} as a spectator',
  SPECTATOR_REMOVED: 'removed {spectator} as a spectator',
  COMMENT_ADDED: 'commented',
  ATTACHMENT_ADDED: 'attached {fileName}',
  ATTACHMENT_REMOVED: 'took back {fileName}',
  TAT_REMINDER: 'noted that {level} has used {percent}% of its time',
  TAT_BREACHED: 'noted that {level} is overdue',
  INVOICE_RECORDED: 'recorded invoice {invoiceNumber}',
  INVOICE_VOIDED: 'voided invoice {number}',
  CREDIT_NOTE_RECORDED: 'recorded credit note {creditNoteNumber}',
  CREDIT_NOTE_VOIDED: 'voided credit note {number}',
  PAYMENT_PREPARED: 'put the claim into payment {paymentNumber}',
  PAYMENT_CANCELLED: 'cancelled payment {paymentNumber}',
  PAYMENT_APPROVED: 'approved payment {paymentNumber} for {date}',
  PAYMENT_PAID: 'reported payment {paymentNumber} as paid on {date}',
  PAYMENT_FAILED: 'reported payment {paymentNumber} as failed, so the claim is owed again',
  PAYMENT_CORRECTED: 'corrected the result of payment {paymentNumber}',
  CLAIM_WITHDRAWN: 'withdrew the approved claim',
  SUMMARY_SHARED: 'shared the summary',
};

/** Describes the entry in one plain sentence, without its remarks. */
export function describeEntry({ type, actor, onBehalfOf, level, details }: TrailEntry): string {
  const isReturn = type === 'LEVEL_REJECTED' && Boolean(details.returnedTo);
  const phrase = (isReturn ? 'sent it back at {level}' : EVENT_PHRASES[type]).replace(
    /\{(\w+)\}/g,
    (_match, key: string) => {
      const value = key === 'level' ? `“${level?.levelName ?? ''}”` : details[key];
      return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
    },
  );
  return `${actor?.displayName ?? 'Claimflow'}${onBehalfOf ? `, for ${onBehalfOf.displayName},` : ''} ${phrase}.`;
}
