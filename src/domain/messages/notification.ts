import type { NotificationType } from '../../../models/vocabulary.ts';
import { messageFor, paidFiguresOf, type AnnouncedEntry, type PaidFigures, type Reader } from './wording.ts';

/** Most notifications are about an event of a request. The others are about a budget, a run, cover and the like. */
export interface Notification {
  notificationId: string;
  activityId: string | null;
  requestId: string | null;
  requestNumber: string | null;
  budgetCode?: string;
  runId?: string;
  recoveryId?: string;
  title: string;
  remarks: string | null;
  userId: string;
  /** Set on a member's copy of what their dealer is told. They lose it together with that dealer. */
  forDealerId?: string;
  type: NotificationType;
  message: string;
  /** Set on a dealer's notification of a payment. */
  paid?: PaidFigures;
  isRead: boolean;
  readAt: Date | null;
  createdAt: Date;
  /** It is set while the notification waits for its user's daily digest. */
  digestAt?: Date;
  /** A cleared notification is kept, because `verify` and an unsent mail need it. It also counts as read. */
  clearedAt?: Date;
}

const MESSAGE_SUFFIXES: Partial<Record<NotificationType, string>> = {
  TASK_ASSIGNED: ' It now waits for you.',
  SETTLEMENT_DUE: ' It now waits to be settled.',
  TASK_STRANDED: ' It now waits for someone who is no longer active, or may not decide it.',
};

export function notificationOf(
  entry: AnnouncedEntry,
  type: NotificationType,
  reader: Reader,
  notificationId: string,
): Notification {
  const { activityId, requestId, requestNumber, title, remarks, at } = entry;
  const paid = paidFiguresOf(entry, reader);
  return {
    notificationId,
    userId: reader.user.userId,
    activityId,
    type,
    requestId,
    requestNumber,
    title,
    message: messageFor(entry, type, reader) + (MESSAGE_SUFFIXES[type] ?? ''),
    remarks,
    ...(paid && { paid }),
    isRead: false,
    readAt: null,
    createdAt: at,
  };
}

export type NoteFields = Pick<
  Notification,
  'type' | 'title' | 'message' | 'budgetCode' | 'runId' | 'recoveryId'
>;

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
