import type { EventType } from '../../../models/vocabulary.ts';
import { DAY_MS } from '../calendar/days.ts';
import { isOfDraft, shownDetails, type Privacy, type TrailEntry } from '../requests/trail.ts';
import { pendingSince, type Delivery, type SendFailure } from './delivery.ts';

export interface Webhook {
  webhookId: string;
  url: string;
  description: string | null;
  /** An empty list means every event. */
  events: EventType[];
  secret: string;
  /** The secret before the last rotation. Calls are signed with both until it expires, so the receiver can switch. */
  oldSecret?: { secret: string; expiresAt: Date } | null;
  /** When the receiver answered 410. No call is made or queued until the webhook is enabled again. */
  disabledAt?: Date | null;
  /** The receiver was overloaded or sent `Retry-After`, so no call is made before this time. */
  pausedUntil?: Date | null;
  createdAt: Date;
}

export const secretsOf = ({ secret, oldSecret }: Webhook, now: Date): string[] =>
  oldSecret && oldSecret.expiresAt > now ? [secret, oldSecret.secret] : [secret];

export const takesCalls = ({ disabledAt, pausedUntil }: Webhook, now: Date): boolean =>
  !disabledAt && !(pausedUntil && pausedUntil > now);

/** Staff-only notes and drafts never leave the service. */
export const isWantedBy = ({ events, disabledAt }: Webhook, entry: TrailEntry & Privacy): boolean =>
  !disabledAt &&
  !entry.staffOnly &&
  !isOfDraft(entry) &&
  (events.length === 0 || events.includes(entry.type));

export function webhookCallOf(entry: TrailEntry, { webhookId }: Webhook, deliveryId: string): Delivery {
  const {
    type,
    at,
    activityId,
    requestId,
    requestNumber,
    title,
    actor,
    onBehalfOf,
    level,
    remarks,
    details,
  } = entry;
  const data = {
    activityId,
    requestId,
    requestNumber,
    title,
    actor,
    onBehalfOf,
    level,
    remarks,
    details: shownDetails(details),
  };
  return {
    deliveryId,
    lane: webhookId,
    type,
    requestId,
    to: null,
    subject: null,
    body: JSON.stringify({ type, timestamp: at, data }),
    ...pendingSince(at),
  };
}

export interface WebhookAnswer {
  status: number;
  retryAfter: string | undefined;
}

const GONE = 410;
const OVERLOADED = [429, 502, 504];
const OVERLOAD_REST_MS = 5_000;

/** Reads an answer as the Standard Webhooks specification advises. Gives null for a success. */
export function failureIn({ status, retryAfter = '' }: WebhookAnswer, now: Date): SendFailure | null {
  if (status >= 200 && status <= 299) return null;
  const askedMs = /^\d+$/.test(retryAfter)
    ? Number(retryAfter) * 1000
    : Date.parse(retryAfter) - now.getTime();
  const restMs = askedMs > 0 ? Math.min(askedMs, DAY_MS) : OVERLOADED.includes(status) ? OVERLOAD_REST_MS : 0;
  return {
    message: `The receiver answered ${status}`,
    isFinal: status === GONE,
    ...(restMs > 0 && { notBefore: new Date(now.getTime() + restMs) }),
  };
}
