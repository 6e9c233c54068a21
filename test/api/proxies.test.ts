import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { createConfig, lintFromString } from '@redocly/openapi-core';
import { expect } from 'chai';
import { unique } from '../../src/domain/lists.ts';
import { programsOnPath } from '../../src/platform/embedded/cache.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { clientFor, pluck } from '../support/client.ts';
import { scratchFile, untilReady } from '../support/commands.ts';
import { skipBecause } from '../support/servers.ts';
import { startApi, useService } from '../support/service.ts';
import { browserAfter, postJson } from '../support/sessions.ts';
import { logInAt, startVendorProvider } from '../support/vendor-provider.ts';

describe('behind a proxy', () => {
  const t = useService();
  const stops = [];
  afterEach(async () => {
    for (const stop of stops.splice(0).reverse()) await stop();
  });
  async function serve(settings) {
    const api = await startApi({ ...t.env, ...settings });
    stops.push(api.stop);
    return api.url;
  }

  /** Runs nginx with Claimflow under /claims. With `strips`, it takes the prefix off. */
  async function behindNginx(mocha, strips, settings) {
    const program =
      [...programsOnPath('nginx'), '/usr/sbin/nginx'].find(existsSync) ??
      skipBecause(mocha, 'no nginx was found');
    const port = await freePort();
    const PUBLIC_URL = `http://127.0.0.1:${port}/claims`;
    const upstream = await serve({ PUBLIC_URL, TRUST_PROXY: '1', ...settings });
    const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (name) => `${name}_temp_path ${name};`,
    );
    const file = scratchFile(`daemon off; master_process off; pid pid; events {}
      http { access_log off; ${folders.join(' ')}
        server { listen 127.0.0.1:${port};
          location /claims/ { proxy_pass ${upstream}${strips ? '/' : ''}; proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for; } } }`);
    const nginx = spawn(program, ['-p', dirname(file), '-c', file, '-e', 'stderr'], { stdio: 'inherit' });
    const ended = once(nginx, 'exit');
    stops.push(() => nginx.kill() && ended);
    await untilReady(PUBLIC_URL);
    return PUBLIC_URL;
  }

  for (const strips of [true, false])
    it(`serves pages, login and API under a path that nginx ${strips ? 'takes off' : 'passes on'}`, async function () {
      const vendor = await startVendorProvider();
      stops.push(vendor.stop);
      const url = await behindNginx(this, strips, vendor.settings);
      for (const address of [url, `${url}/docs`]) {
        const page = await fetch(address);
        const assets = [...(await page.text()).matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)];
        expect(assets).to.have.length.of.at.least(2);
        for (const [, asset] of assets)
          expect((await fetch(new URL(asset, page.url))).status, asset).to.equal(200);
      }
      vendor.claims = { sub: 'asha', email: t.asha.email, email_verified: true };
      const { end, error } = await logInAt(url);
      expect([error, end.headers.get('location')]).to.deep.equal([null, `${url}/#/claims`]);
      expect(end.headers.getSetCookie()[0]).to.include('Path=/claims;');
      await browserAfter(url, end).post('/notifications/read-all', undefined, {
        origin: new URL(url).origin,
      });
      expect((await (await fetch(`${url}/openapi.json`)).json()).servers).to.deep.equal([{ url: '/claims' }]);
    });

  const statusesFrom = async (url, addresses) => {
    const statuses = [];
    for (const address of addresses)
      statuses.push((await fetch(`${url}/auth/methods`, { headers: { 'x-forwarded-for': address } })).status);
    return statuses;
  };
  const limited = (name, settings) => ({
    PUBLIC_RATE_LIMIT_PER_MINUTE: '2',
    REDIS_PREFIX: `${t.env.REDIS_PREFIX}-${name}`,
    ...settings,
  });

  it('limits public routes by the address that the proxy saw, whatever a client claims', async function () {
    const claimed = ['192.0.2.1', '192.0.2.2', '192.0.2.3'];
    const url = await behindNginx(this, true, limited('nginx'));
    expect(await statusesFrom(url, claimed)).to.deep.equal([200, 200, 429]);
    expect((await fetch(`${url}/readyz`)).status).to.equal(200);
    expect(await statusesFrom(await serve(limited('direct')), claimed)).to.deep.equal([200, 200, 429]);
    const trusting = await serve(limited('trusting', { TRUST_PROXY: 'true' }));
    expect(await statusesFrom(trusting, claimed)).to.deep.equal([200, 200, 200]);
    expect(await statusesFrom(trusting, ['2001:db8::1', '[2001:db8::2]:80', '2001:db8::3'])).to.deep.equal([
      200, 200, 429,
    ]);
  });

  it('limits the links that one client asks for', async () => {
    const url = await serve(limited('links', { PUBLIC_RATE_LIMIT_PER_MINUTE: '300' }));
    const statuses = [];
    for (let call = 0; call < 11; call++)
      statuses.push((await postJson(`${url}/auth/email-link`, { email: `a${call}@else.example` })).status);
    expect(statuses).to.deep.equal([...Array(10).fill(202), 429]);
  });

  it('answers a preflight from CORS_ORIGINS without a token, and never allows cookies', async () => {
    const origin = 'https://portal.maker.example';
    const url = await serve({ CORS_ORIGINS: `${origin}/` });
    const preflight = (from) =>
      fetch(`${url}/api/v1/workflows`, {
        method: 'OPTIONS',
        headers: {
          origin: from,
          'access-control-request-method': 'POST',
          'access-control-request-headers': 'authorization',
        },
      });
    const { status, headers } = await preflight(origin);
    expect([
      status,
      ...['origin', 'headers', 'credentials'].map((name) => headers.get(`access-control-allow-${name}`)),
    ]).to.deep.equal([204, origin, 'authorization', null]);
    expect((await preflight('https://else.example')).status).to.equal(403);
    const refusal = await clientFor(url).call('get', '/me', undefined, { origin });
    expect([refusal.status, refusal.headers.get('access-control-allow-origin')]).to.deep.equal([401, origin]);
  });

  it("has an OpenAPI document that passes Redocly's recommended rules", async () => {
    const source = await (await fetch(`${t.url}/openapi.json`)).text();
    const problems = await lintFromString({
      source,
      config: await createConfig({ extends: ['recommended'] }),
    });
    expect(
      unique(
        pluck(
          problems.filter(({ severity }) => severity === 'error'),
          'message',
        ),
      ),
    ).to.deep.equal([]);
  });
});

for (const [PUBLIC_URL, name] of [
  ['https://claims.maker.example', '__Host-claimflow-session'],
  ['https://maker.example/claims', '__Secure-claimflow-session'],
])
  describe(`a session at ${PUBLIC_URL}`, () => {
    const t = useService({ PUBLIC_URL }, { hasPeople: false });

    it(`is known only by the cookie ${name}`, async () => {
      const header = (await t.signInByLink(t.admin.email)).headers.get('set-cookie');
      const [cookie] = header.split(';');
      expect(header).to.match(new RegExp(`^${name}=.*; Secure`));
      const statusWith = async (sent) =>
        (await clientFor(t.url, null, { cookie: sent }).call('get', '/me')).status;
      expect([await statusWith(cookie), await statusWith(cookie.replace(/^__\w+-/, ''))]).to.deep.equal([
        200, 401,
      ]);
    });
  });
