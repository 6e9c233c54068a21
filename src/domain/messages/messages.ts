import type { DeliveryStatus, EventType, NotificationType } from '../../../models/vocabulary.ts';
import { describeEntry, shownDetails, type TrailEntry } from '../requests/trail.ts';
import { normalizeSpaces } from '../text.ts';
import type { Notice } from '../workflows/notices.ts';

/** Most notifications are about an event of a request. The others are about a budget, a run or a payee. */
export interface Notification {
  notificationId: string;
  activityId: string | null;
  requestId: string | null;
  requestNumber: string | null;
  budgetCode?: string;
  runId?: string;
  title: string;
  remarks: string | null;
  userId: string;
  type: NotificationType;
  message: string;
  isRead: boolean;
  readAt: Date | null;
  createdAt: Date;
}

export interface Webhook {
  webhookId: string;
  url: string;
  description: string | null;
  /** An empty list means every event. */
  events: EventType[];
  secret: string;
  createdAt: Date;
}

export const MAIL_LANE = 'mail';

export interface Delivery {
  deliveryId: string;
  /** The lane is `MAIL_LANE` or a webhook's id. */
  lane: string;
  type: NotificationType;
  to: string | null;
  subject: string | null;
  body: string;
  status: DeliveryStatus;
  failures: number;
  attempts: { at: Date; error: string | null }[];
  nextAttemptAt: Date | null;
  createdAt: Date;
}

const MESSAGE_SUFFIXES: Partial<Record<NotificationType, string>> = {
  TASK_ASSIGNED: ' It now waits for you.',
  SETTLEMENT_DUE: ' It now waits to be settled.',
  TASK_STRANDED: ' It now waits for someone who is no longer active, or may not decide it.',
};

export function notificationOf(
  activity: TrailEntry,
  { userId, type }: Notice,
  notificationId: string,
): Notification {
  const { activityId, requestId, requestNumber, title, remarks, at } = activity;
  const message = describeEntry(activity) + (MESSAGE_SUFFIXES[type] ?? '');
  return {
    notificationId,
    userId,
    activityId,
    type,
    requestId,
    requestNumber,
    title,
    message,
    remarks,
    isRead: false,
    readAt: null,
    createdAt: at,
  };
}

export type NoteFields = Pick<Notification, 'type' | 'title' | 'message' | 'budgetCode' | 'runId'>;

/** Makes a notification that is about no request. */
export const plainNotification = (
  fields: NoteFields & Pick<Notification, 'notificationId' | 'userId' | 'createdAt'>,
): Notification => ({
  ...fields,
  activityId: null,
  requestId: null,
  requestNumber: null,
  remarks: null,
  isRead: false,
  readAt: null,
});

const PAGES: Partial<Record<NotificationType, string>> = {
  SUMMARY_SHARED: 'summaries',
  BUDGET_EXPIRING: 'budgets',
  RUN_AWAITS_APPROVAL: 'payments',
  BANK_CHANGED: 'notifications',
};

const SUBJECT_PREFIXES: Partial<Record<NotificationType, string>> = {
  TASK_ASSIGNED: 'Waiting for you:',
  RUN_AWAITS_APPROVAL: 'Waiting for you:',
  SETTLEMENT_DUE: 'To be settled:',
  BUDGET_EXPIRING: 'Expiring soon:',
};

const pending = (
  at: Date,
): Pick<Delivery, 'status' | 'failures' | 'attempts' | 'nextAttemptAt' | 'createdAt'> => ({
  status: 'PENDING',
  failures: 0,
  attempts: [],
  nextAttemptAt: at,
  createdAt: at,
});

export function mailOf(
  { notificationId, type, requestId, requestNumber, title, message, remarks, createdAt }: Notification,
  to: string,
  publicUrl: string,
): Delivery {
  const link = `${publicUrl}/#/${PAGES[type] ?? `requests/${requestId ?? ''}`}`;
  const subject = normalizeSpaces(`${SUBJECT_PREFIXES[type] ?? ''} ${requestNumber ?? ''} ${title}`);
  const body = [message, remarks, link].filter((paragraph) => paragraph !== null).join('\n\n');
  return { deliveryId: notificationId, lane: MAIL_LANE, type, to, subject, body, ...pending(createdAt) };
}

/** Staff-only notes and drafts never leave the service. */
export const isWantedBy = (
  { events }: Webhook,
  { type, staffOnly, isPrivate }: TrailEntry & { isPrivate: boolean },
): boolean => !staffOnly && !isPrivate && (events.length === 0 || events.includes(type));

export function webhookCallOf(activity: TrailEntry, { webhookId }: Webhook, deliveryId: string): Delivery {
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
  } = activity;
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
    to: null,
    subject: null,
    body: JSON.stringify({ type, timestamp: at, data }),
    ...pending(at),
  };
}

const RETRY_SECONDS = [2, 10, 60, 300, 1_800, 7_200, 18_000, 36_000, 86_400];
const LOGGED_ATTEMPTS = 20;

export function afterAttempt(delivery: Delivery, error: string | null, at: Date): Delivery {
  const attempts = [...delivery.attempts, { at, error }].slice(-LOGGED_ATTEMPTS);
  if (error === null) return { ...delivery, attempts, status: 'DELIVERED', nextAttemptAt: null };
  const wait = RETRY_SECONDS[delivery.failures];
  const failed = { ...delivery, attempts, failures: delivery.failures + 1 };
  return wait === undefined
    ? { ...failed, status: 'FAILED', nextAttemptAt: null }
    : { ...failed, nextAttemptAt: new Date(at.getTime() + wait * 1000) };
}
