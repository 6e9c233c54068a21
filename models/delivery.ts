import { collection, instant, listOf, maybe, oneOf, part, text, whole } from './fields.ts';
import { DELIVERY_STATUSES, NOTIFICATION_TYPES } from './vocabulary.ts';

/** Mail and webhook calls, to be made or made. */
export const deliverySchema = collection('deliveries', {
  deliveryId: text,
  /** `mail`, or a webhook's id. Each lane is worked by a job of its own. */
  lane: text,
  type: oneOf(NOTIFICATION_TYPES),
  to: maybe(text),
  subject: maybe(text),
  body: text,
  status: oneOf(DELIVERY_STATUSES),
  failures: whole,
  attempts: listOf(part({ at: instant, error: maybe(text) })),
  nextAttemptAt: maybe(instant),
  createdAt: instant,
})
  .index({ lane: 1, _id: 1 }, { name: 'log' })
  .index({ lane: 1, nextAttemptAt: 1 }, { name: 'due', partialFilterExpression: { status: 'PENDING' } });
