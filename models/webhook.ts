import { collection, instant, listOf, maybe, oneOf, text } from './fields.ts';
import { ACTIVITY_TYPES } from './vocabulary.ts';

export const webhookSchema = collection('webhooks', {
  webhookId: text,
  url: text,
  description: maybe(text),
  events: listOf(oneOf(ACTIVITY_TYPES)),
  secret: text,
  createdAt: instant,
});
