import type { Delivery } from '../src/domain/messages/delivery.ts';
import {
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { DELIVERY_STATUSES, NOTIFICATION_TYPES } from './vocabulary.ts';

/** Each delivery is one mail or one webhook call, with the log of its attempts. */
export const deliverySchema = collection<WithId<Delivery>>('deliveries', {
  deliveryId: text,
  /** The lane is `mail`, `reports` or a webhook's id. Each lane is sent by a job of its own. */
  lane: text,
  type: oneOf([...NOTIFICATION_TYPES, 'DIGEST', 'REPORT']),
  to: nullable(text),
  userId: nullable(text),
  requestId: nullable(text),
  reportId: nullable(text),
  subject: nullable(text),
  body: text,
  html: nullable(text),
  status: oneOf(DELIVERY_STATUSES),
  failures: integer,
  attempts: listOf(subdocument({ at: instant, error: nullable(text) })),
  nextAttemptAt: nullable(instant),
  sendingSince: nullable(instant),
  createdAt: instant,
})
  .index({ lane: 1, _id: 1 }, { name: 'log' })
  .index(
    { lane: 1, nextAttemptAt: 1, _id: 1 },
    { name: 'queue', partialFilterExpression: { status: 'PENDING' } },
  );
