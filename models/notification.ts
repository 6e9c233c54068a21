import type { Notification } from '../src/domain/messages/notification.ts';
import {
  boolean,
  collection,
  instant,
  integer,
  nullable,
  oneOf,
  paise,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { NOTIFICATION_TYPES } from './vocabulary.ts';

export const notificationSchema = collection<WithId<Notification>>('notifications', {
  notificationId: text,
  userId: text,
  forDealerId: nullable(text),
  activityId: nullable(text),
  type: oneOf(NOTIFICATION_TYPES),
  requestId: nullable(text),
  requestNumber: nullable(text),
  budgetCode: nullable(text),
  runId: nullable(text),
  recoveryId: nullable(text),
  title: text,
  message: text,
  remarks: nullable(text),
  paid: nullable(
    subdocument({
      invoiceNumber: text,
      invoicePaise: paise,
      otherClaims: integer,
      othersPaise: paise,
      tdsPaise: paise,
      recoveredPaise: nullable(paise),
      netPaise: paise,
    }),
  ),
  isRead: boolean,
  readAt: nullable(instant),
  createdAt: instant,
  digestAt: nullable(instant),
  clearedAt: nullable(instant),
})
  .index({ userId: 1, _id: 1, isRead: 1 }, { name: 'inbox' })
  .index(
    { digestAt: 1, userId: 1 },
    { name: 'digest', partialFilterExpression: { digestAt: { $exists: true } } },
  );
