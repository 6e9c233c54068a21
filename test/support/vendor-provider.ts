import { createPublicKey } from 'node:crypto';
import jwt from 'jsonwebtoken';
import { newSigningKey } from './identity-provider.ts';
import { startReceiver } from './receiver.ts';

/**
 * A provider on loopback that sends whatever claims a vendor documents. `vendor.claims` go into the ID token,
 * and `vendor.userinfo` is the answer of that endpoint.
 */
export async function startVendorProvider() {
  const { privateKey, kid } = newSigningKey();
  const vendor = { claims: {}, userinfo: null, takesBasic: true, denial: null };
  const json = (status, body) => [status, body, { 'content-type': 'application/json' }];
  const server = await startReceiver(({ url, headers, body }) => {
    const { pathname, searchParams } = new URL(url, server.url);
    const form = new URLSearchParams(body);
    const at = (path) => `${server.url}/${path}`;
    if (pathname === '/authorize') {
      const outcome = new URLSearchParams({
        state: searchParams.get('state'),
        ...(vendor.denial ?? { code: searchParams.get('nonce') }),
      });
      return [302, {}, { location: `${searchParams.get('redirect_uri')}?${outcome}` }];
    }
    if (pathname === '/keys')
      return json(200, { keys: [{ ...createPublicKey(privateKey).export({ format: 'jwk' }), kid }] });
    if (pathname === '/userinfo')
      return json(...(vendor.userinfo ?? [200, { sub: vendor.claims.sub, email: vendor.claims.email }]));
    if (pathname !== '/token')
      return json(200, {
        issuer: server.url,
        authorization_endpoint: at('authorize'),
        token_endpoint: at('token'),
        jwks_uri: at('keys'),
        userinfo_endpoint: at('userinfo'),
      });
    const isBasic = vendor.takesBasic && headers.authorization === `Basic ${btoa('console:secret')}`;
    if (!isBasic && form.get('client_secret') !== 'secret')
      return json(401, { error: 'invalid_client', error_description: 'The OAuth client was not found.' });
    if (form.get('code') === 'not-a-code') return json(400, { error: 'invalid_grant' });
    const claims = { ...vendor.claims, nonce: form.get('code'), iss: server.url, aud: 'console' };
    return json(200, {
      access_token: 'opaque',
      token_type: 'Bearer',
      id_token: jwt.sign(claims, privateKey, { algorithm: 'RS256', keyid: kid, expiresIn: 600 }),
    });
  });
  return Object.assign(vendor, {
    stop: server.stop,
    settings: { OIDC_ISSUER: server.url, OIDC_CLIENT_ID: 'console', OIDC_CLIENT_SECRET: 'secret' },
  });
}

/** Logs in as a browser would, heeding each cookie's path. Gives the page that it ends on, and the last answer. */
export async function logInAt(url, returnTo = '/claims') {
  const start = await fetch(`${url}/auth/login?returnTo=${returnTo}`, { redirect: 'manual' });
  const callback = (await fetch(start.headers.get('location'), { redirect: 'manual' })).headers.get(
    'location',
  );
  const [, cookie, path] = /^([^;]+).*Path=([^;]+)/.exec(start.headers.get('set-cookie'));
  const end = await fetch(callback, {
    redirect: 'manual',
    headers: new URL(callback).pathname.startsWith(path) ? { cookie } : {},
  });
  const page = end.headers.get('location').split('#')[1];
  return { end, page, error: new URLSearchParams(page.split('?')[1]).get('error') };
}
