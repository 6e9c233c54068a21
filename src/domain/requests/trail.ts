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

export interface Privacy {
  isPrivate: boolean;
  madeInDraft?: boolean;
}

/**
 * What happened to a draft reaches no webhook and no feed, even if the draft is submitted before a worker gets to it.
 * Entries from before format 5 have only `isPrivate`.
 */
export const isOfDraft = ({ madeInDraft, isPrivate }: Privacy): boolean => madeInDraft ?? isPrivate;

/** These events do not change the `ETag`, because a comment should not make an approver's open page stale. */
const KEEPS_ETAG: EventType[] = [
  'COMMENT_ADDED',
  'ATTACHMENT_ADDED',
  'TAT_REMINDER',
  'TAT_BREACHED',
  'SUMMARY_SHARED',
  'SUMMARY_UNSHARED',
  'SUMMARY_CORRECTED',
  'DEALER_RENAMED',
  'RECOVERY_NETTED',
  'NETTING_UNDONE',
];

export const keepsEtag = ({ type }: { type: EventType }): boolean => KEEPS_ETAG.includes(type);

/** These events are needed to finish a request or to end someone's access, so they are recorded even when its trail is full. */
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
  'RECOVERY_REQUESTED',
  'RECOVERY_CANCELLED',
  'RECOVERY_APPROVED',
  'RECOVERY_REPAID',
  'SUMMARY_UNSHARED',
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

/**
 * Gives the details for the API and for webhooks. It leaves out those that are stored only for `verify` and for
 * imports, and those that only the entry's actor may read.
 */
export const shownDetails = ({
  levels,
  definition,
  progress,
  outcome,
  isByDealer,
  isByMember,
  digest,
  forActor,
  ...shown
}: Record<string, Json>): Record<string, Json> => detailsInRupees(shown);

/** Gives the details as one reader may see them. Only a summary's owner learns its text and who else reads it. */
export const detailsFor = ({ actor, details }: TrailEntry, readerId?: string): Record<string, Json> =>
  actor?.userId === readerId
    ? { ...details, ...(details.forActor as Record<string, Json> | undefined) }
    : details;
