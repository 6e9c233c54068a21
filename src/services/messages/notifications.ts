import type { Notification } from '../../domain/messages/notification.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import * as store from '../../store/messages/notifications.ts';
import type { Call } from '../context.ts';

export const listNotifications = (
  { db, actor }: Call,
  query: PageRequest & { isRead?: boolean },
): Promise<Page<Notification>> => store.listNotifications(db, actor.userId, query.isRead, query);

export const markRead = async ({ db, actor, now }: Call, notificationId: string): Promise<Notification> =>
  (await store.markRead(db, actor.userId, notificationId, now())) ?? refuse(notFound('notification'));

export const markAllRead = ({ db, actor, now }: Call): Promise<number> =>
  store.markAllRead(db, actor.userId, now());
