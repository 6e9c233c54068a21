import { EVENT_TYPES, DELIVERY_STATUSES } from '../../../models/vocabulary.ts';
import type { Webhook } from '../../domain/messages/messages.ts';
import { described, list, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { instant, plainView, string, view } from '../views.ts';

const fields = {
  webhookId: string,
  url: string,
  description: nullable(string),
  events: list(oneOf(EVENT_TYPES)),
  createdAt: instant,
};

export const webhookView = plainView('Webhook', fields);

export const newWebhookView = view(
  'NewWebhook',
  object({ ...fields, secret: described(string, 'Shown this once') }),
  (webhook: Webhook, call) => ({
    ...webhookView.present(webhook, call),
    secret: webhook.secret,
  }),
);

export const deliveryView = plainView('Delivery', {
  deliveryId: described(string, 'Sent as `webhook-id`'),
  type: string,
  status: oneOf(DELIVERY_STATUSES),
  body: string,
  attempts: list(object({ at: instant, error: nullable(string) })),
  nextAttemptAt: nullable(instant),
  createdAt: instant,
});
