import { refuse, unauthenticated } from '../refusal.ts';
import { hasLogin, newUser, type User } from './user.ts';

/** What the identity provider says of someone. */
export interface Identity {
  subject: string;
  email: string | null;
  emailVerified: boolean;
  name: string | null;
  /** The domain whose owner manages the account. It is null for a personal Google account, whatever its address. */
  domain: string | null;
}

/** Says who may become a user just by logging in. */
export interface LoginPolicy {
  allowedDomains: string[];
  knownUsersOnly: boolean;
}

export const domainOf = (address: string): string => address.slice(address.lastIndexOf('@') + 1);

/** Links a first login to a user. It sets only `oktaSub`, so the user keeps their role, dealer code and tasks. */
export function linkLogin(
  identity: Identity,
  sameEmail: User | null,
  { allowedDomains, knownUsersOnly }: LoginPolicy,
  newId: () => string,
): User {
  const { subject, email, emailVerified, name, domain } = identity;
  if (email === null || !emailVerified)
    refuse(unauthenticated('A first login needs an e-mail address that the identity provider has verified.'));
  const isFromAllowedDomain = allowedDomains.length === 0 || allowedDomains.includes(domain ?? '');
  // An account from outside the allowed domains may log in as an existing user, because dealers have addresses of
  // their own. But not if the address is in an allowed domain: then a personal account is posing as a company one.
  if (!isFromAllowedDomain && (!sameEmail || allowedDomains.includes(domainOf(email))))
    refuse(unauthenticated(`This account is not managed by ${allowedDomains.join(' or ')}.`));
  if (!sameEmail && knownUsersOnly)
    refuse(unauthenticated(`${email} is not a user here. Ask an administrator to add you.`));
  if (!sameEmail)
    return newUser({ kind: 'STAFF', userId: newId(), email, displayName: name ?? email, oktaSub: subject });
  if (!sameEmail.isActive) refuse(unauthenticated('This user has been deactivated.'));
  if (hasLogin(sameEmail) && sameEmail.oktaSub !== subject)
    refuse(unauthenticated('This e-mail address is already linked to another login.'));
  return { ...sameEmail, oktaSub: subject };
}
