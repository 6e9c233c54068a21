import { serialize } from 'cookie';
import type { Context } from 'koa';
import { forbidden, refuse } from '../../domain/refusal.ts';
import { pathPrefixOf, type Config } from '../../platform/config.ts';

export const SESSION_COOKIE = 'claimflow-session';

/** The header is written here, because Koa refuses to set a secure cookie behind a proxy that ends TLS. */
export function setCookie(
  ctx: Context,
  config: Config,
  { name, value, seconds, path = '' }: { name: string; value: string; seconds: number; path?: string },
): void {
  const secure = config.PUBLIC_URL.startsWith('https:');
  ctx.append(
    'set-cookie',
    serialize(name, value, {
      path: pathPrefixOf(config) + path || '/',
      maxAge: seconds,
      httpOnly: true,
      sameSite: 'lax',
      secure,
    }),
  );
}

/**
 * Refuses a command that another site's page has made a browser send. Browsers name the sender in headers
 * that no page can set. A request with neither header is not from a browser.
 */
export function assertSameOrigin(ctx: Context, { PUBLIC_URL }: Config): void {
  if (ctx.method === 'GET' || ctx.method === 'HEAD') return;
  const site = ctx.get('sec-fetch-site');
  const origin = ctx.get('origin');
  const ownOrigins = ['', new URL(PUBLIC_URL).origin, `http://${ctx.get('host')}`];
  if (site ? site !== 'same-origin' : !ownOrigins.includes(origin))
    refuse(
      forbidden(
        'CROSS_SITE_REQUEST',
        "A session serves only Claimflow's own pages. Other sites must send a bearer token.",
      ),
    );
}
