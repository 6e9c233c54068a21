import { serialize } from 'cookie';
import type { Context } from 'koa';
import { forbidden, refuse } from '../../domain/refusal.ts';
import { pathPrefixOf, type Config } from '../../platform/config.ts';

export interface Cookie {
  name: string;
  /** Its path below PUBLIC_URL, if it is not for all of the service. */
  path?: string;
}

export const SESSION_COOKIE: Cookie = { name: 'claimflow-session' };

const isSecure = ({ PUBLIC_URL }: Config): boolean => PUBLIC_URL.startsWith('https:');

const pathOf = (config: Config, { path = '' }: Cookie): string => pathPrefixOf(config) + path || '/';

/**
 * A browser lets no other host set a cookie whose name starts with `__Host-`, not even one of the same domain. It allows
 * that only for the path `/`, so a cookie with a longer path gets the weaker `__Secure-`.
 */
function nameOf(config: Config, cookie: Cookie): string {
  if (!isSecure(config)) return cookie.name;
  return `${pathOf(config, cookie) === '/' ? '__Host' : '__Secure'}-${cookie.name}`;
}

export const readCookie = (ctx: Context, config: Config, cookie: Cookie): string | undefined =>
  ctx.cookies.get(nameOf(config, cookie));

/** The header is written here, because Koa refuses to set a secure cookie behind a proxy that ends TLS. */
export function setCookie(
  ctx: Context,
  config: Config,
  { value, seconds, ...cookie }: Cookie & { value: string; seconds: number },
): void {
  const options = { path: pathOf(config, cookie), maxAge: seconds, httpOnly: true, secure: isSecure(config) };
  ctx.append('set-cookie', serialize(nameOf(config, cookie), value, { ...options, sameSite: 'lax' }));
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
