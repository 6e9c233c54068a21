import { ACTIVITY_TYPES, DELIVERY_STATUSES } from '../../../models/vocabulary.ts';
import type { Delivery, Webhook } from '../../domain/messages.ts';
import { described, list, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { instant, string, view } from '../views.ts';

const fields = {
  webhookId: string,
  url: string,
  description: nullable(string),
  events: list(oneOf(ACTIVITY_TYPES)),
  createdAt: instant,
};

export const webhookView = view(
  'Webhook',
  object(fields),
  ({ webhookId, url, description, events, createdAt }: Webhook) => ({
    webhookId,
    url,
    description,
    events,
    createdAt,
  }),
);

export const newWebhookView = view(
  'NewWebhook',
  object({ ...fields, secret: described(string, 'Shown this once') }),
  (webhook: Webhook, call) => ({
    ...webhookView.present(webhook, call),
    secret: webhook.secret,
  }),
);

export const deliveryView = view(
  'Delivery',
  object({
    deliveryId: described(string, 'Sent as `webhook-id`'),
    type: string,
    status: oneOf(DELIVERY_STATUSES),
    body: string,
    attempts: list(object({ at: instant, error: nullable(string) })),
    nextAttemptAt: nullable(instant),
    createdAt: instant,
  }),
  ({ deliveryId, type, status, body, attempts, nextAttemptAt, createdAt }: Delivery) => ({
    deliveryId,
    type,
    status,
    body,
    attempts,
    nextAttemptAt,
    createdAt,
  }),
);
