import type { NotificationType } from '../../../models/vocabulary.ts';
import { describeEntry, type TrailEntry } from '../requests/trail.ts';
import type { Notice } from '../workflows/notices.ts';

/** Most notifications are about an event of a request. The others are about a budget, a run, a payee or a webhook. */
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
  /** It is set while the notification waits for its user's daily digest. */
  digestAt?: Date;
}

const MESSAGE_SUFFIXES: Partial<Record<NotificationType, string>> = {
  TASK_ASSIGNED: ' It now waits for you.',
  SETTLEMENT_DUE: ' It now waits to be settled.',
  TASK_STRANDED: ' It now waits for someone who is no longer active, or may not decide it.',
};

export function notificationOf(
  entry: TrailEntry,
  { userId, type }: Notice,
  notificationId: string,
): Notification {
  const { activityId, requestId, requestNumber, title, remarks, at } = entry;
  const message = describeEntry(entry) + (MESSAGE_SUFFIXES[type] ?? '');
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
