import { NOTIFICATION_TYPES } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean, id } from '../../platform/shapes/fields.ts';
import { pageQuery } from '../../platform/shapes/query.ts';
import { described, list, nullable, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import {
  clearNotification,
  listNotifications,
  markManyRead,
  markRead,
} from '../../services/messages/notifications.ts';
import { json, one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { count, instant, plainView, string } from '../routing/views.ts';

const notificationView = plainView('Notification', {
  notificationId: string,
  type: oneOf(NOTIFICATION_TYPES),
  activityId: nullable(string),
  requestId: described(nullable(string), 'Null on a notification about a budget, a run, a payee or cover'),
  runId: optional(string),
  recoveryId: optional(string),
  requestNumber: nullable(string),
  budgetCode: optional(string),
  title: string,
  message: string,
  remarks: nullable(string),
  isWaiting: described(boolean, 'True if it is about a task that still waits for you'),
  isRead: boolean,
  readAt: nullable(instant),
  createdAt: instant,
});

export const notificationRoutes = [
  route({
    method: 'get',
    path: '/notifications',
    summary: 'List your notifications, newest first',
    needs: 'account.manage',
    query: object({ isRead: optional(boolean), ...pageQuery }),
    returns: paged(notificationView),
    handle: (call, { query }) => listNotifications(call, query),
  }),
  route({
    method: 'patch',
    path: '/notifications/:notificationId/read',
    summary: 'Mark a notification as read',
    needs: 'account.manage',
    params: object({ notificationId: id }),
    returns: one(notificationView),
    handle: (call, { params }) => markRead(call, params.notificationId),
  }),
  route({
    method: 'post',
    path: '/notifications/read-all',
    summary: 'Mark your notifications as read',
    needs: 'account.manage',
    body: object({
      notificationIds: described(
        optional(list(id, { max: LIMITS.markedNotifications })),
        'Marks only these. Without it, all are marked',
      ),
    }),
    returns: json(object({ data: object({ marked: count }) }), (marked: number) => ({ data: { marked } })),
    handle: (call, { body }) => markManyRead(call, body.notificationIds),
  }),
  route({
    method: 'delete',
    path: '/notifications/:notificationId',
    summary: 'Clear a notification from your list',
    needs: 'account.manage',
    params: object({ notificationId: id }),
    returns: one(notificationView),
    handle: (call, { params }) => clearNotification(call, params.notificationId),
  }),
];
