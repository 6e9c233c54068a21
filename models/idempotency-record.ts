import { collection, instant, nullable, text } from './fields.ts';

/** The first answer to an `Idempotency-Key`, saved in the command's own transaction. */
export const idempotencyRecordSchema = collection('idempotency_receipts', {
  fingerprint: text,
  body: text,
  etag: nullable(text),
  createdAt: instant,
}).index({ createdAt: 1 }, { name: 'expiry', expireAfterSeconds: 7 * 24 * 3600 });
