import { domainOf, type Identity } from '../../domain/people/login.ts';
import { refuse, unauthenticated } from '../../domain/refusal.ts';
import type { Config } from '../config.ts';

export type Claims = Partial<Record<string, unknown>>;

export const GOOGLE_ISSUER = 'https://accounts.google.com';

const textOf = (value: unknown): string | null => (typeof value === 'string' && value !== '' ? value : null);

// In an Okta access token `sub` is the login name, which can change, and `uid` is the ID token's `sub`.
export const subjectOf = (claims: Claims): string =>
  textOf(claims.uid) ?? textOf(claims.sub) ?? refuse(unauthenticated('The token names no subject.'));

/** Entra has no `email_verified`. Its optional `xms_edov` says that the address's domain is verified. */
function verificationOf({ email_verified, xms_edov }: Claims): boolean | undefined {
  const said = email_verified ?? xms_edov;
  return said === undefined ? undefined : ([true, 'true', 1, '1'] as unknown[]).includes(said);
}

export const namesAddress = (claims: Claims, trustsEmail: boolean): boolean =>
  textOf(claims.email) !== null && (trustsEmail || verificationOf(claims) !== undefined);

/** `trustsEmail` treats the address as verified, but only if the provider does not say whether it is. */
export function identityOf(claims: Claims, trustsEmail: boolean): Identity {
  const email = textOf(claims.email)?.toLowerCase() ?? null;
  // Anyone can make a Google account for an address at work. Only `hd` shows that the company manages it.
  const isGoogle = claims.iss === GOOGLE_ISSUER || claims.iss === 'accounts.google.com';
  const domain = textOf(claims.hd)?.toLowerCase() ?? (isGoogle || email === null ? null : domainOf(email));
  return {
    subject: subjectOf(claims),
    email,
    emailVerified: verificationOf(claims) ?? trustsEmail,
    name: textOf(claims.name),
    domain,
  };
}

export const admitsAnyone = ({ OIDC_ISSUER, OIDC_ALLOWED_DOMAINS, OIDC_KNOWN_USERS_ONLY }: Config): boolean =>
  OIDC_ISSUER !== undefined && OIDC_ALLOWED_DOMAINS.length === 0 && !OIDC_KNOWN_USERS_ONLY;

export const ADMITS_ANYONE =
  'Anyone whom the identity provider lets in becomes staff, and can list every dealer. Set OIDC_ALLOWED_DOMAINS or OIDC_KNOWN_USERS_ONLY.';
