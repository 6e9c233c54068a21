import { collection, instant, nullable, text } from './fields.ts';

export interface IdempotencyRecord {
  _id: string;
  /** A hash of the path and body, which a repeat must match. */
  fingerprint: string;
  body: string;
  etag: string | null;
  createdAt: Date;
}

/** The first answer to an `Idempotency-Key`, saved in the command's own transaction. */
export const idempotencyRecordSchema = collection<IdempotencyRecord>('idempotency_receipts', {
  fingerprint: text,
  body: text,
  etag: nullable(text),
  createdAt: instant,
}).index({ createdAt: 1 }, { name: 'expiry', expireAfterSeconds: 7 * 24 * 3600 });
