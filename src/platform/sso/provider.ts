import type { JsonWebKey, KeyObject } from 'node:crypto';
import * as oidc from 'openid-client';
import type { Identity } from '../../domain/people/login.ts';
import { messageOf, refuse, unauthenticated, unavailable } from '../../domain/refusal.ts';
import { isSafeForSecrets, type Config } from '../config.ts';
import type { Logger } from '../logger.ts';
import { GOOGLE_ISSUER, identityOf, namesAddress, subjectOf, type Claims } from './claims.ts';
import { answerIn, causeOf, isClientRefused } from './failures.ts';
import { createKeySet } from './key-set.ts';

const TIMEOUT_SECONDS = 5;

/** What the browser carries, signed, from the start of a login to its end. */
type LoginAttempt = Record<'verifier' | 'state' | 'nonce', string>;

export interface IdentityProvider {
  keyFor: (keyId: string | undefined) => Promise<KeyObject | undefined>;
  /** Asks the provider for the e-mail address if the claims lack it. Needed on a first login only. */
  identify: (claims: Claims, accessToken: string) => Promise<Identity>;
  beginLogin: () => Promise<{ url: string; attempt: LoginAttempt }>;
  endLogin: (query: string, attempt: LoginAttempt) => Promise<{ claims: Claims; accessToken: string }>;
  /** Throws unless the provider's keys can be fetched and it accepts the client. */
  check: () => Promise<void>;
}

export function connectProvider(config: Config, issuer: string, log: Logger): IdentityProvider {
  const { OIDC_CLIENT_ID = 'claimflow', OIDC_CLIENT_SECRET } = config;
  const callbackUrl = (): string => `${config.PUBLIC_URL}/auth/callback`;
  let discovered: Promise<oidc.Configuration> | null = null;

  // The standard URL-encodes the client secret in a Basic header, but Google does not decode it. So Google is sent
  // the secret in the request's body instead.
  let postsSecret = issuer === GOOGLE_ISSUER;
  const authentication: oidc.ClientAuth = (...request) => {
    const method = postsSecret ? oidc.ClientSecretPost : oidc.ClientSecretBasic;
    (OIDC_CLIENT_SECRET ? method(OIDC_CLIENT_SECRET) : oidc.None())(...request);
  };

  /** If the provider refuses the client, this tries the other way of sending the secret, and keeps to it. */
  async function asClient<T>(request: (server: oidc.Configuration) => Promise<T>): Promise<T> {
    const server = await discover();
    const hasPosted = postsSecret;
    try {
      return await request(server);
    } catch (error) {
      if (!OIDC_CLIENT_SECRET || !isClientRefused(error)) throw error;
      postsSecret = !hasPosted;
      return request(server);
    }
  }

  function discover(): Promise<oidc.Configuration> {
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
          unavailable('SSO_UNAVAILABLE', `The identity provider cannot be reached: ${causeOf(error)}.`),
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
    const { OIDC_TRUST_EMAIL } = config;
    const server = namesAddress(claims, OIDC_TRUST_EMAIL) ? null : await discover();
    if (!server?.serverMetadata().userinfo_endpoint) return identityOf(claims, OIDC_TRUST_EMAIL);
    const userInfo = await oidc
      .fetchUserInfo(server, accessToken, subjectOf(claims))
      .catch((error: unknown) => {
        const { status = 503 } = answerIn(error);
        const message = `A first login needs a verified e-mail address, and the identity provider's userinfo failed: ${causeOf(error)}.`;
        log.warn(message);
        return refuse(
          status === 429 || status >= 500
            ? unavailable('SSO_UNAVAILABLE', message)
            : unauthenticated(message),
        );
      });
    // If userinfo gives another address than the token, the token's "verified" claims must not be applied to it.
    const { email_verified, xms_edov, ...unverified } = claims;
    return identityOf(
      { ...(userInfo.email && userInfo.email !== claims.email ? unverified : claims), ...userInfo },
      OIDC_TRUST_EMAIL,
    );
  }

  async function check(): Promise<void> {
    if ((await fetchKeys()).length === 0) throw new Error('It publishes no keys');
    if (!config.OIDC_CLIENT_ID) return;
    // A provider checks the client before the code, so a made-up code shows whether the secret is right.
    const grant = {
      code: 'not-a-code',
      redirect_uri: callbackUrl(),
      code_verifier: oidc.randomPKCECodeVerifier(),
    };
    await asClient((server) => oidc.genericGrantRequest(server, 'authorization_code', grant)).catch(
      (error: unknown) => {
        if (isClientRefused(error))
          throw new Error(`It refuses OIDC_CLIENT_ID or OIDC_CLIENT_SECRET: ${causeOf(error)}`);
        if (answerIn(error).status !== 400) throw new Error(`Its token endpoint failed: ${causeOf(error)}`);
      },
    );
  }

  return {
    identify,
    check,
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
      const tokens = await asClient((server) =>
        oidc.authorizationCodeGrant(server, new URL(`${callbackUrl()}?${query}`), checks),
      ).catch((error: unknown) =>
        refuse(unauthenticated(`The identity provider did not complete the login: ${causeOf(error)}.`)),
      );
      return { claims: tokens.claims() ?? {}, accessToken: tokens.access_token };
    },
  };
}
