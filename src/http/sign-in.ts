import type { Router } from '@koa/router';
import { invalidFields, notFound, refuse, unauthenticated } from '../domain/refusal.ts';
import { text } from '../platform/shapes/fields.ts';
import { object, validate } from '../platform/shapes/shape.ts';
import { subjectOf, type IdentityProvider } from '../platform/sso/provider.ts';
import { readToken, signToken } from '../platform/tokens.ts';
import type { AppContext } from '../services/context.ts';
import { refusalOf } from '../services/health.ts';
import { callerBySubject, redeemSignInLink, tokenFor } from '../services/people/sign-in.ts';
import { readJson } from './read-input.ts';

const ATTEMPT_COOKIE = 'claimflow-login';
const ATTEMPT_SECONDS = 600;

const link = object({ code: text(2_000) });

/** Adds the two public ways for a browser to get a token: a link, and single sign-on. */
export function addSignIn(
  router: Router,
  context: AppContext,
  identityProvider: IdentityProvider | null,
): void {
  const { config, tokenKey } = context;
  const offersSso = identityProvider !== null && config.OIDC_CLIENT_ID !== undefined;
  const provider = (): IdentityProvider =>
    offersSso ? identityProvider : refuse(notFound('single sign-on'));
  // The cookie is written by hand, because Koa refuses to set a secure cookie behind a proxy that ends TLS.
  const cookie = (value: string, seconds: number): string =>
    `${ATTEMPT_COOKIE}=${value}; Path=/auth; Max-Age=${seconds}; HttpOnly; SameSite=Lax${config.PUBLIC_URL.startsWith('https:') ? '; Secure' : ''}`;

  router.get('/auth/methods', (ctx) => {
    ctx.body = { data: { sso: offersSso } };
  });

  router.post('/auth/link', async (ctx) => {
    const { value, errors } = validate(link, await readJson(ctx));
    ctx.body = {
      data: { token: await redeemSignInLink(context, errors ? refuse(invalidFields(errors)) : value.code) },
    };
  });

  router.get('/auth/login', async (ctx) => {
    const { url, attempt } = await provider().beginLogin();
    ctx.set(
      'set-cookie',
      cookie(signToken(tokenKey, 'sso-attempt', attempt, ATTEMPT_SECONDS), ATTEMPT_SECONDS),
    );
    ctx.redirect(url);
  });

  router.get('/auth/callback', async (ctx) => {
    const sso = provider();
    const outcome = new URLSearchParams();
    try {
      const { verifier, state, nonce } =
        readToken(tokenKey, 'sso-attempt', ctx.cookies.get(ATTEMPT_COOKIE) ?? '') ?? {};
      if (!verifier || !state || !nonce)
        refuse(unauthenticated('This login was not started in this browser, or took too long.'));
      const { claims, accessToken } = await sso.endLogin(ctx.querystring, { verifier, state, nonce });
      const { actor } = await callerBySubject(context, subjectOf(claims), () =>
        sso.identify(claims, accessToken),
      );
      outcome.set('token', tokenFor(context, actor));
    } catch (error) {
      const refusal = refusalOf(error);
      if (!refusal) throw error;
      outcome.set('error', refusal.message);
    }
    ctx.set('set-cookie', cookie('', 0));
    ctx.redirect(`${config.PUBLIC_URL}/#/sign-in?${outcome.toString()}`);
  });
}
