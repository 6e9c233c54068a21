import { collection, instant, maybe, text } from './fields.ts';

/** The first answer to an `Idempotency-Key`, saved in the command's own transaction. */
export const receiptSchema = collection('idempotency_receipts', {
  fingerprint: text,
  body: text,
  etag: maybe(text),
  createdAt: instant,
}).index({ createdAt: 1 }, { name: 'expiry', expireAfterSeconds: 7 * 24 * 3600 });
