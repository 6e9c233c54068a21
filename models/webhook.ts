import type { Webhook } from '../src/domain/messages/messages.ts';
import { collection, instant, listOf, nullable, oneOf, text, type WithId } from './fields.ts';
import { EVENT_TYPES } from './vocabulary.ts';

export const webhookSchema = collection<WithId<Webhook>>('webhooks', {
  webhookId: text,
  url: text,
  description: nullable(text),
  events: listOf(oneOf(EVENT_TYPES)),
  secret: text,
  createdAt: instant,
});
