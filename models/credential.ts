import type { Credential } from '../src/domain/access/credential.ts';
import {
  boolean,
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  text,
  type WithId,
} from './fields.ts';
import { CREDENTIAL_KINDS } from './vocabulary.ts';

export const credentialSchema = collection<WithId<Credential>>('credentials', {
  credentialId: text,
  kind: oneOf(CREDENTIAL_KINDS),
  userId: text,
  secretHash: text,
  name: text,
  readOnly: boolean,
  permissions: nullable(listOf(text)),
  signOutCount: integer,
  createdAt: instant,
  lastUsedAt: nullable(instant),
  expiresAt: instant,
})
  .index({ secretHash: 1 }, { name: 'secret', unique: true })
  .index({ userId: 1, kind: 1, _id: 1 }, { name: 'holder' })
  // An expired session or key is kept for a month, so that its holder can be told that it expired.
  .index({ expiresAt: 1 }, { name: 'expiry', expireAfterSeconds: 30 * 24 * 3600 });
