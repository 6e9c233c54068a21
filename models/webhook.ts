import { collection, instant, listOf, nullable, oneOf, text } from './fields.ts';
import { EVENT_TYPES } from './vocabulary.ts';

export const webhookSchema = collection('webhooks', {
  webhookId: text,
  url: text,
  description: nullable(text),
  events: listOf(oneOf(EVENT_TYPES)),
  secret: text,
  createdAt: instant,
});
