import { DELIVERY_STATUSES, EVENT_TYPES } from '../../../models/vocabulary.ts';
import type { Webhook } from '../../domain/messages/webhook.ts';
import { described, list, maybe, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { instant, plainView, string, view } from '../routing/views.ts';

const fields = {
  webhookId: string,
  url: string,
  description: nullable(string),
  events: list(oneOf(EVENT_TYPES)),
  disabledAt: described(maybe(instant), 'When the receiver answered 410'),
  pausedUntil: described(maybe(instant), 'The receiver asked for a rest until then'),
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
