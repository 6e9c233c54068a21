import type { Router } from '@koa/router';
import type { Context } from 'koa';
import { LINK_MINUTES } from '../../domain/access/email-link.ts';
import { DAY_MS } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { User } from '../../domain/people/user.ts';
import { notFound, refuse, unauthenticated } from '../../domain/refusal.ts';
import { subjectOf } from '../../platform/sso/claims.ts';
import type { IdentityProvider } from '../../platform/sso/provider.ts';
import { readToken, signToken } from '../../platform/tokens.ts';
import { callerBySubject } from '../../services/access/callers.ts';
import { closeSession, openSession } from '../../services/access/credentials.ts';
import { askForEmailLink, redeemLink } from '../../services/access/links.ts';
import { tokenFor } from '../../services/access/tokens.ts';
import type { AppContext } from '../../services/context.ts';
import { refusalOf } from '../../services/refusal.ts';
import { readJson, validOrRefuse } from '../routing/read-input.ts';
import { charge, clientOf, type RateLimits } from '../server/rate-limits.ts';
import { assertSameOrigin, readCookie, SESSION_COOKIE, setCookie } from './cookies.ts';
import {
  emailLinkBody,
  linkBody,
  loginQuery,
  type LinkAsked,
  type Methods,
  type SignedIn,
  type WithToken,
} from './sign-in-routes.ts';

const ATTEMPT = { name: 'claimflow-login', path: '/auth', seconds: 600 };

async function signIn(ctx: Context, context: AppContext, user: User): Promise<void> {
  const earlier = readCookie(ctx, context.config, SESSION_COOKIE);
  if (earlier) await closeSession(context, earlier);
  const value = await openSession(
    context,
    user,
    ctx.get('user-agent').slice(0, LIMITS.nameLength) || 'Unknown',
  );
  setCookie(ctx, context.config, {
    ...SESSION_COOKIE,
    value,
    seconds: (LIMITS.sessionDays * DAY_MS) / 1000,
  });
}

function addLinks(router: Router, context: AppContext, limits: RateLimits): void {
  const { config } = context;

  async function signInByLink(ctx: Context): ReturnType<typeof redeemLink> {
    assertSameOrigin(ctx, config);
    const redeemed = await redeemLink(context, validOrRefuse(linkBody, await readJson(ctx)).code);
    await signIn(ctx, context, redeemed.user);
    return redeemed;
  }

  router.post('/auth/email-link', async (ctx) => {
    const body = validOrRefuse(emailLinkBody, await readJson(ctx));
    await charge(
      ctx,
      limits.links,
      clientOf(ctx),
      `One client may ask for ${LIMITS.linksPerClient} links a minute.`,
    );
    await askForEmailLink(context, body.email, body.returnTo ?? null);
    ctx.status = 202;
    ctx.body = { data: { minutes: LINK_MINUTES } } satisfies LinkAsked;
  });
  // The console signs in here. Unlike `/auth/link` this gives no token, so the page's scripts never hold a secret.
  router.post('/auth/session', async (ctx) => {
    ctx.body = { data: { returnTo: (await signInByLink(ctx)).returnTo } } satisfies SignedIn;
  });
  router.post('/auth/link', async (ctx) => {
    const { user, returnTo } = await signInByLink(ctx);
    ctx.body = { data: { token: tokenFor(context, user), returnTo } } satisfies WithToken;
  });
}

function addSingleSignOn(router: Router, context: AppContext, offered: IdentityProvider | null): void {
  const { config, tokenKey, log } = context;
  const provider = (): IdentityProvider => offered ?? refuse(notFound('single sign-on'));
  const signInPage = (outcome: Record<string, string>): string =>
    `/sign-in?${new URLSearchParams(outcome).toString()}`;

  /**
   * Ends a login at the identity provider, and gives the console's page to open. A login that named no page was
   * started by a program, so it is sent to the sign-in page with a bearer token in the address.
   */
  async function endLogin(ctx: Context, sso: IdentityProvider): Promise<string> {
    const { verifier, state, nonce, returnTo } =
      readToken(tokenKey, 'sso-attempt', readCookie(ctx, config, ATTEMPT) ?? '') ?? {};
    if (!verifier || !state || !nonce)
      refuse(unauthenticated('This login was not started in this browser, or took too long.'));
    const { claims, accessToken } = await sso.endLogin(ctx.querystring, { verifier, state, nonce });
    const { actor } = await callerBySubject(context, subjectOf(claims), () =>
      sso.identify(claims, accessToken),
    );
    await signIn(ctx, context, actor);
    return returnTo ?? signInPage({ token: tokenFor(context, actor) });
  }

  router.get('/auth/login', async (ctx) => {
    const page = validOrRefuse(loginQuery, { returnTo: ctx.query.returnTo });
    const { url, attempt } = await provider().beginLogin();
    setCookie(ctx, config, {
      ...ATTEMPT,
      value: signToken(tokenKey, 'sso-attempt', { ...attempt, ...page }, ATTEMPT.seconds),
    });
    ctx.redirect(url);
  });
  router.get('/auth/callback', async (ctx) => {
    const page = await endLogin(ctx, provider()).catch((error: unknown) => {
      const refusal = refusalOf(error);
      if (!refusal) throw error;
      log.warn(`A login failed: ${refusal.message}`);
      return signInPage({ error: refusal.message });
    });
    setCookie(ctx, config, { ...ATTEMPT, value: '', seconds: 0 });
    ctx.redirect(`${config.PUBLIC_URL}/#${page}`);
  });
}

/** Adds the public ways to sign in and out. Every way in ends in a session. */
export function addSignIn(
  router: Router,
  context: AppContext,
  provider: IdentityProvider | null,
  limits: RateLimits,
): void {
  const { config } = context;
  const sso = config.OIDC_CLIENT_ID === undefined ? null : provider;
  router.get('/auth/methods', (ctx) => {
    ctx.body = { data: { sso: sso !== null, email: config.EMAIL_SIGN_IN } } satisfies Methods;
  });
  router.post('/auth/sign-out', async (ctx) => {
    assertSameOrigin(ctx, config);
    await closeSession(context, readCookie(ctx, config, SESSION_COOKIE) ?? '');
    setCookie(ctx, config, { ...SESSION_COOKIE, value: '', seconds: 0 });
    ctx.body = { data: {} };
  });
  addLinks(router, context, limits);
  addSingleSignOn(router, context, sso);
}
