import { collection, instant, listOf, nullable, oneOf, subdocument, text, integer } from './fields.ts';
import { DELIVERY_STATUSES, NOTIFICATION_TYPES } from './vocabulary.ts';

/** Mail and webhook calls, to be made or made. */
export const deliverySchema = collection('deliveries', {
  deliveryId: text,
  /** `mail`, or a webhook's id. Each lane is worked by a job of its own. */
  lane: text,
  type: oneOf(NOTIFICATION_TYPES),
  to: nullable(text),
  subject: nullable(text),
  body: text,
  status: oneOf(DELIVERY_STATUSES),
  failures: integer,
  attempts: listOf(subdocument({ at: instant, error: nullable(text) })),
  nextAttemptAt: nullable(instant),
  createdAt: instant,
})
  .index({ lane: 1, _id: 1 }, { name: 'log' })
  .index({ lane: 1, nextAttemptAt: 1 }, { name: 'due', partialFilterExpression: { status: 'PENDING' } });
