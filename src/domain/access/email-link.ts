import type { EmailLinkStatus } from '../../../models/vocabulary.ts';
import type { MailContent } from '../messages/mail.ts';
import { isStaff, type User } from '../people/user.ts';

export const LINK_MINUTES = 15;

/**
 * Records that someone asked for a sign-in link. It is stored whether or not the address is known, and a worker
 * decides later whether to send a link.
 */
export interface EmailLink {
  linkId: string;
  email: string;
  /** The console's page to open after signing in. */
  returnTo: string | null;
  status: EmailLinkStatus;
  /** `codeHash`, `userId` and `signOutCount` are null until the link is sent. */
  codeHash: string | null;
  userId: string | null;
  signOutCount: number | null;
  /** Why the last attempt to send it failed, if one has. */
  lastError?: string;
  nextAttemptAt: Date;
  expiresAt: Date;
}

export type EmailSignIn = 'off' | 'dealers' | 'all';

export const maySignInByEmail = (user: User, setting: EmailSignIn): boolean =>
  user.isActive && (setting === 'all' || (setting === 'dealers' && !isStaff(user)));

export const signInMail = (link: string): MailContent => ({
  heading: 'Sign in to Claimflow',
  paragraphs: [`This link works once, for ${LINK_MINUTES} minutes. Do not pass it on.`],
  button: { label: 'Sign in', url: link },
  footer: 'If you did not ask for it, you need do nothing.',
});
