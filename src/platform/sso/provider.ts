import type { JsonWebKey, KeyObject } from 'node:crypto';
import * as oidc from 'openid-client';
import type { Identity } from '../../domain/people/login.ts';
import { messageOf, refuse, unauthenticated, unavailable } from '../../domain/refusal.ts';
import { isSafeForSecrets, type Config } from '../config.ts';
import type { Logger } from '../logger.ts';
import { createKeySet } from './key-set.ts';

const TIMEOUT_SECONDS = 5;

export type Claims = Partial<Record<string, unknown>>;

/** What the browser carries, signed, from the start of a login to its end. */
export type LoginAttempt = Record<'verifier' | 'state' | 'nonce', string>;

export interface IdentityProvider {
  keyFor: (keyId: string | undefined) => Promise<KeyObject | undefined>;
  /** Asks the provider for the e-mail address if the claims lack it. Needed on a first login only. */
  identify: (claims: Claims, accessToken: string) => Promise<Identity>;
  beginLogin: () => Promise<{ url: string; attempt: LoginAttempt }>;
  endLogin: (query: string, attempt: LoginAttempt) => Promise<{ claims: Claims; accessToken: string }>;
}

const textOf = (value: unknown): string | null => (typeof value === 'string' && value !== '' ? value : null);

// In an Okta access token `sub` is the login name, which can change, and `uid` is the ID token's `sub`.
export const subjectOf = (claims: Claims): string =>
  textOf(claims.uid) ?? textOf(claims.sub) ?? refuse(unauthenticated('The token names no subject.'));

export function connectProvider(config: Config, issuer: string, log: Logger): IdentityProvider {
  const { OIDC_CLIENT_ID = 'claimflow', OIDC_CLIENT_SECRET } = config;
  const callbackUrl = (): string => `${config.PUBLIC_URL}/auth/callback`;
  let discovered: Promise<oidc.Configuration> | null = null;

  function discover(): Promise<oidc.Configuration> {
    const authentication = OIDC_CLIENT_SECRET ? oidc.ClientSecretBasic(OIDC_CLIENT_SECRET) : oidc.None();
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- the settings allow plain http on loopback only
    const execute = issuer.startsWith('http:') ? [oidc.allowInsecureRequests] : [];
    discovered ??= oidc
      .discovery(new URL(issuer), OIDC_CLIENT_ID, undefined, authentication, {
        execute,
        timeout: TIMEOUT_SECONDS,
      })
      .catch((error: unknown) => {
        discovered = null;
        return refuse(
          unavailable('SSO_UNAVAILABLE', `The identity provider cannot be reached: ${messageOf(error)}.`),
        );
      });
    return discovered;
  }

  async function fetchKeys(): Promise<JsonWebKey[]> {
    const url = (await discover()).serverMetadata().jwks_uri ?? '';
    if (!isSafeForSecrets(url)) throw new Error('The provider does not publish its keys over https');
    const response = await fetch(url, {
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000),
    });
    if (!response.ok) throw new Error(`The key set answered ${response.status}`);
    return ((await response.json()) as { keys: JsonWebKey[] }).keys;
  }

  async function identify(claims: Claims, accessToken: string): Promise<Identity> {
    const subject = subjectOf(claims);
    const complete = textOf(claims.email) !== null && claims.email_verified !== undefined;
    const facts: Claims = complete
      ? claims
      : await oidc.fetchUserInfo(await discover(), accessToken, subject).catch(() => claims);
    const emailVerified = facts.email_verified === true || facts.email_verified === 'true';
    return {
      subject,
      email: textOf(facts.email)?.toLowerCase() ?? null,
      emailVerified,
      name: textOf(facts.name),
    };
  }

  return {
    identify,
    keyFor: createKeySet(fetchKeys, (error) =>
      log.warn(`Could not fetch the identity provider's keys: ${messageOf(error)}`),
    ),
    beginLogin: async () => {
      const attempt = {
        verifier: oidc.randomPKCECodeVerifier(),
        state: oidc.randomState(),
        nonce: oidc.randomNonce(),
      };
      const url = oidc.buildAuthorizationUrl(await discover(), {
        redirect_uri: callbackUrl(),
        scope: 'openid email profile',
        code_challenge: await oidc.calculatePKCECodeChallenge(attempt.verifier),
        code_challenge_method: 'S256',
        state: attempt.state,
        nonce: attempt.nonce,
      });
      return { url: url.href, attempt };
    },
    endLogin: async (query, { verifier, state, nonce }) => {
      const checks = { pkceCodeVerifier: verifier, expectedState: state, expectedNonce: nonce };
      const tokens = await oidc
        .authorizationCodeGrant(await discover(), new URL(`${callbackUrl()}?${query}`), checks)
        .catch((error: unknown) =>
          refuse(unauthenticated(`The identity provider did not complete the login: ${messageOf(error)}.`)),
        );
      return { claims: tokens.claims() ?? {}, accessToken: tokens.access_token };
    },
  };
}
