import type { EmailLink } from '../src/domain/access/email-link.ts';
import { collection, instant, integer, nullable, oneOf, text, type WithId } from './fields.ts';
import { EMAIL_LINK_STATUSES } from './vocabulary.ts';

export const emailLinkSchema = collection<WithId<EmailLink>>('email_links', {
  linkId: text,
  email: text,
  returnTo: nullable(text),
  status: oneOf(EMAIL_LINK_STATUSES),
  codeHash: nullable(text),
  userId: nullable(text),
  signOutCount: nullable(integer),
  lastError: nullable(text),
  nextAttemptAt: instant,
  expiresAt: instant,
})
  .index({ codeHash: 1 }, { name: 'code' })
  .index({ email: 1 }, { name: 'address' })
  .index({ nextAttemptAt: 1 }, { name: 'due', partialFilterExpression: { status: 'ASKED' } })
  .index({ expiresAt: 1 }, { name: 'expiry', expireAfterSeconds: 3600 });
