import type { Webhook } from '../src/domain/messages/webhook.ts';
import { collection, instant, listOf, nullable, oneOf, subdocument, text, type WithId } from './fields.ts';
import { EVENT_TYPES } from './vocabulary.ts';

export const webhookSchema = collection<WithId<Webhook>>('webhooks', {
  webhookId: text,
  url: text,
  description: nullable(text),
  events: listOf(oneOf(EVENT_TYPES)),
  secret: text,
  oldSecret: nullable(subdocument({ secret: text, expiresAt: instant })),
  disabledAt: nullable(instant),
  pausedUntil: nullable(instant),
  createdAt: instant,
});
