import type { Context as KoaContext } from 'koa';
import koaJwt from 'koa-jwt';
import type { CredentialKind } from '../../../models/vocabulary.ts';
import { messageOf, refuse, unauthenticated } from '../../domain/refusal.ts';
import { hashOfSecret, SECRET_PREFIXES } from '../../platform/secrets.ts';
import { subjectOf, type Claims } from '../../platform/sso/claims.ts';
import type { IdentityProvider } from '../../platform/sso/provider.ts';
import { TOKEN_ISSUER } from '../../platform/tokens.ts';
import { callerBySecret, callerBySubject } from '../../services/access/callers.ts';
import { callerPresumer, type PendingCaller } from '../../services/access/presumed-caller.ts';
import { callerByClaims } from '../../services/access/tokens.ts';
import type { AppContext } from '../../services/context.ts';
import { assertSameOrigin, readCookie, SESSION_COOKIE } from '../access/cookies.ts';

/**
 * Each of the service's own tokens begins with this JWT header. Anyone can copy it, so it only selects the verifier,
 * which then checks the whole token.
 */
const OWN_HEADER = Buffer.from('{"alg":"HS256","typ":"JWT"}').toString('base64url');

export const bearerOf = (ctx: KoaContext): string | null =>
  /^Bearer +(\S+)$/i.exec(ctx.get('authorization'))?.[1] ?? null;

// koa-jwt passes a KeyObject and `clockTolerance` on, although its types allow neither.
function verifier(options: Record<string, unknown>): (ctx: KoaContext) => Promise<Claims> {
  const middleware = koaJwt({
    ...options,
    passthrough: true,
    getToken: bearerOf,
  } as unknown as koaJwt.Options);
  return async (ctx) => {
    await middleware(ctx, () => Promise.resolve());
    const { user: claims, jwtOriginalError } = ctx.state as { user?: Claims; jwtOriginalError?: unknown };
    if (!claims)
      refuse(unauthenticated(`The token is not valid: ${messageOf(jwtOriginalError).toWellFormed()}.`));
    return typeof claims.exp === 'number' ? claims : refuse(unauthenticated('The token has no expiry.'));
  };
}

/** Accepts a session, an API key, the service's own tokens and, where OIDC_AUDIENCE is set, the provider's. */
export function authenticator(
  context: AppContext,
  provider: IdentityProvider | null,
): (ctx: KoaContext) => Promise<PendingCaller> {
  const presume = callerPresumer(context);
  const { OIDC_ISSUER, OIDC_AUDIENCE } = context.config;
  const verifyOwn = verifier({
    secret: context.tokenKey,
    algorithms: ['HS256'],
    issuer: TOKEN_ISSUER,
    audience: 'api',
  });
  const verifyForeign = verifier({
    secret: async ({ kid }: { kid?: string }) =>
      (await provider?.keyFor(kid)) ?? Promise.reject(new Error('its key is not known')),
    algorithms: ['RS256', 'RS384', 'RS512', 'PS256', 'ES256', 'ES384'],
    issuer: OIDC_ISSUER,
    audience: OIDC_AUDIENCE,
    clockTolerance: 5,
  });

  function bySecret(kind: CredentialKind, secret: string): Promise<PendingCaller> {
    const hash = hashOfSecret(secret);
    return presume(`${kind} ${hash}`, () => callerBySecret(context, kind, hash));
  }

  return async (ctx) => {
    const token = bearerOf(ctx);
    if (token === null) {
      const session =
        readCookie(ctx, context.config, SESSION_COOKIE) ??
        refuse(unauthenticated('Send a token as "Authorization: Bearer <token>".'));
      assertSameOrigin(ctx, context.config);
      return bySecret('SESSION', session);
    }
    if (token.startsWith(SECRET_PREFIXES.API_KEY)) return bySecret('API_KEY', token);
    if (!provider || !OIDC_AUDIENCE || token.startsWith(OWN_HEADER)) {
      const claims = await verifyOwn(ctx);
      return presume(`user ${String(claims.sub)}`, () => callerByClaims(context, claims));
    }
    const claims = await verifyForeign(ctx);
    const issuedAt = new Date(typeof claims.iat === 'number' ? claims.iat * 1000 : 0);
    const subject = subjectOf(claims);
    return presume(`subject ${subject}`, () =>
      callerBySubject(context, subject, () => provider.identify(claims, token), issuedAt),
    );
  };
}
