import { NOTIFICATION_TYPES } from '../../../models/vocabulary.ts';
import { boolean, id } from '../../platform/shapes/fields.ts';
import { pageQuery } from '../../platform/shapes/query.ts';
import { described, nullable, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import { listNotifications, markAllRead, markRead } from '../../services/messages/notifications.ts';
import { json, one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { count, instant, plainView, string } from '../routing/views.ts';

export const notificationView = plainView('Notification', {
  notificationId: string,
  type: oneOf(NOTIFICATION_TYPES),
  activityId: nullable(string),
  requestId: described(nullable(string), 'Null on a notification about a budget, a run or a payee'),
  runId: optional(string),
  requestNumber: nullable(string),
  budgetCode: optional(string),
  title: string,
  message: string,
  remarks: nullable(string),
  isRead: boolean,
  readAt: nullable(instant),
  createdAt: instant,
});

export const notificationRoutes = [
  route({
    method: 'get',
    path: '/notifications',
    summary: 'List your notifications, newest first',
    query: object({ isRead: optional(boolean), ...pageQuery }),
    returns: paged(notificationView),
    handle: (call, { query }) => listNotifications(call, query),
  }),
  route({
    method: 'patch',
    path: '/notifications/:notificationId/read',
    summary: 'Mark a notification as read',
    params: object({ notificationId: id }),
    returns: one(notificationView),
    handle: (call, { params }) => markRead(call, params.notificationId),
  }),
  route({
    method: 'post',
    path: '/notifications/read-all',
    summary: 'Mark all your notifications as read',
    returns: json(object({ data: object({ marked: count }) }), (marked: number) => ({ data: { marked } })),
    handle: markAllRead,
  }),
];
