import { randomBytes } from 'node:crypto';
import { LIMITS } from '../../domain/limits.ts';
import type { Delivery, Webhook } from '../../domain/messages/messages.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, invalid, notFound, refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { webhookUrlError } from '../../platform/webhook-sender.ts';
import * as store from '../../store/messages/deliveries.ts';
import { commit, type Call } from '../context.ts';

export function registerWebhook(
  call: Call,
  {
    url,
    description = null,
    events = [],
  }: Pick<Webhook, 'url'> & Partial<Pick<Webhook, 'description' | 'events'>>,
): Promise<Webhook> {
  const problem = webhookUrlError(url, call.config.WEBHOOK_ALLOW_PRIVATE);
  if (problem) refuse(invalid('url', problem));
  const webhook = {
    webhookId: newId(),
    url,
    description,
    events,
    secret: `whsec_${randomBytes(32).toString('base64')}`,
    createdAt: call.now(),
  };
  return commit(call, async (session) => {
    if ((await store.allWebhooks(call.db, session)).length >= LIMITS.webhooks)
      refuse(conflict('LIMIT_REACHED', `At most ${LIMITS.webhooks} webhooks can be registered.`));
    await store.addWebhook(call.db, webhook, session);
    return webhook;
  });
}

export const listWebhooks = ({ db }: Call, page: PageRequest): Promise<Page<Webhook>> =>
  store.listWebhooks(db, page);

export const removeWebhook = async ({ db }: Call, webhookId: string): Promise<Webhook> =>
  (await store.deleteWebhook(db, webhookId)) ?? refuse(notFound('webhook'));

export async function listDeliveries(
  { db }: Call,
  webhookId: string,
  page: PageRequest,
): Promise<Page<Delivery>> {
  return (await store.findWebhook(db, webhookId))
    ? store.listDeliveries(db, webhookId, page)
    : refuse(notFound('webhook'));
}

export async function redeliver(call: Call, webhookId: string, deliveryId: string): Promise<Delivery> {
  if (!(await store.findWebhook(call.db, webhookId))) refuse(notFound('webhook'));
  return commit(
    call,
    async (session) =>
      (await store.makeDueAgain(call.db, webhookId, deliveryId, call.now(), session)) ??
      refuse(notFound('delivery')),
  );
}
