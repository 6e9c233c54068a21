import { randomBytes } from 'node:crypto';
import { auditChange, type AuditEvent } from '../../domain/audit-log/audit-entry.ts';
import { HOUR_MS } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Delivery } from '../../domain/messages/delivery.ts';
import type { Webhook } from '../../domain/messages/webhook.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, invalid, notFound, refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { webhookUrlError } from '../../platform/webhook-sender.ts';
import { inTransaction } from '../../store/database/db.ts';
import * as store from '../../store/messages/deliveries.ts';
import { activeAdmins } from '../../store/people/users.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, type AppContext, type Call } from '../context.ts';
import { notifyAll } from './notify.ts';

const newWebhookSecret = (): string => `whsec_${randomBytes(32).toString('base64')}`;

const nameOf = ({ webhookId, url }: Webhook): Pick<AuditEvent, 'subject' | 'subjectId' | 'label'> => ({
  subject: 'WEBHOOK',
  subjectId: webhookId,
  label: url,
});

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
    secret: newWebhookSecret(),
    createdAt: call.now(),
  };
  return commit(call, async (session) => {
    if ((await store.allWebhooks(call.db, session)).length >= LIMITS.webhooks)
      refuse(conflict('LIMIT_REACHED', `At most ${LIMITS.webhooks} webhooks can be registered.`));
    await store.addWebhook(call.db, webhook, session);
    await audit(call, auditChange(nameOf(webhook), null, webhook), session);
    return webhook;
  });
}

export const listWebhooks = ({ db }: Call, page: PageRequest): Promise<Page<Webhook>> =>
  store.listWebhooks(db, page);

export const removeWebhook = (call: Call, webhookId: string): Promise<Webhook> =>
  commit(call, async (session) => {
    const webhook = (await store.deleteWebhook(call.db, webhookId, session)) ?? refuse(notFound('webhook'));
    await audit(call, auditChange(nameOf(webhook), webhook, null), session);
    return webhook;
  });

/** For `overlapHours`, calls carry a signature by each secret, so the receiver can change over at leisure. */
export const rotateWebhookSecret = (call: Call, webhookId: string, overlapHours: number): Promise<Webhook> =>
  commit(call, async (session) => {
    const webhook = (await store.findWebhook(call.db, webhookId, session)) ?? refuse(notFound('webhook'));
    const expiresAt = new Date(call.now().getTime() + overlapHours * HOUR_MS);
    const secrets = { secret: newWebhookSecret(), oldSecret: { secret: webhook.secret, expiresAt } };
    await store.updateWebhook(call.db, webhookId, secrets, session);
    await audit(
      call,
      [{ ...nameOf(webhook), action: 'SECRET_ROTATED', before: null, after: { overlapHours } }],
      session,
    );
    return { ...webhook, ...secrets };
  });

export const enableWebhook = (call: Call, webhookId: string): Promise<Webhook> =>
  commit(call, async (session) => {
    const before = (await store.findWebhook(call.db, webhookId, session)) ?? refuse(notFound('webhook'));
    const open = { disabledAt: null, pausedUntil: null };
    await store.updateWebhook(call.db, webhookId, open, session);
    await audit(call, auditChange(nameOf(before), before, { ...before, ...open }), session);
    return { ...before, ...open };
  });

/** The receiver has said that it wants no more calls. Every ADMIN is told. */
export const disableWebhook = (context: AppContext, webhookId: string): Promise<void> =>
  inTransaction(context.db, async (session) => {
    const { db, now } = context;
    const before = await store.findWebhook(db, webhookId, session);
    if (!before || before.disabledAt) return;
    const disabledAt = now();
    await store.updateWebhook(db, webhookId, { disabledAt }, session);
    await audit(context, auditChange(nameOf(before), before, { ...before, disabledAt }), session);
    const note = {
      type: 'WEBHOOK_DISABLED' as const,
      title: 'A webhook was disabled',
      message: `The receiver at ${new URL(before.url).host} answered 410, which means that it is gone. So it gets no more events until you enable it again.`,
    };
    await notifyAll(context, await activeAdmins(db, session), note, session);
  });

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
