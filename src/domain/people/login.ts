import { refuse, unauthenticated } from '../refusal.ts';
import { hasLogin, newUser, type User } from './user.ts';

/** What the identity provider says of someone. */
export interface Identity {
  subject: string;
  email: string | null;
  emailVerified: boolean;
  name: string | null;
}

/**
 * Links a first login to a user. It sets only `oktaSub`, so the user keeps their role, dealer code and tasks.
 */
export function linkLogin(identity: Identity, sameEmail: User | null, newId: () => string): User {
  const { subject, email, emailVerified, name } = identity;
  if (email === null || !emailVerified) {
    refuse(unauthenticated('A first login needs an e-mail address that the identity provider has verified.'));
  }
  if (!sameEmail) return newUser({ userId: newId(), email, displayName: name ?? email, oktaSub: subject });
  if (!sameEmail.isActive) refuse(unauthenticated('This user has been deactivated.'));
  if (hasLogin(sameEmail) && sameEmail.oktaSub !== subject) {
    refuse(unauthenticated('This e-mail address is already linked to another login.'));
  }
  return { ...sameEmail, oktaSub: subject };
}
