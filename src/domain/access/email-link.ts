import type { EmailLinkStatus } from '../../../models/vocabulary.ts';
import type { MailContent } from '../messages/mail.ts';
import { isDealer, type User } from '../people/user.ts';

export const LINK_MINUTES = 15;

/** Someone's wish for a sign-in link. It is stored for any address, and a worker decides whether to send one. */
export interface EmailLink {
  linkId: string;
  email: string;
  /** The console's page to open after signing in. */
  returnTo: string | null;
  status: EmailLinkStatus;
  /** These three are set when the link is sent. */
  codeHash: string | null;
  userId: string | null;
  signOutCount: number | null;
  nextAttemptAt: Date;
  expiresAt: Date;
}

export type EmailSignIn = 'off' | 'dealers' | 'all';

export const maySignInByEmail = (user: User, setting: EmailSignIn): boolean =>
  user.isActive && (setting === 'all' || (setting === 'dealers' && isDealer(user)));

export const signInMail = (link: string): MailContent => ({
  heading: 'Sign in to Claimflow',
  paragraphs: [`This link works once, for ${LINK_MINUTES} minutes. Do not pass it on.`],
  button: { label: 'Sign in', url: link },
  footer: 'If you did not ask for it, you need do nothing.',
});
