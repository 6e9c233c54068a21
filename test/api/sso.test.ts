import { expect } from 'chai';
import jwt from 'jsonwebtoken';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { clientFor, eventually, refused } from '../support/client.ts';
import { AUDIENCE, newSigningKey, startIdentityProvider } from '../support/identity-provider.ts';
import { inboxOf, openClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('single sign-on', () => {
  let idp;
  const t = useService(async () => {
    const PORT = String(await freePort());
    idp = await startIdentityProvider(`http://127.0.0.1:${PORT}/auth/callback`);
    return {
      PORT,
      OIDC_ISSUER: idp.issuer,
      OIDC_AUDIENCE: AUDIENCE,
      OIDC_CLIENT_ID: 'console',
      OIDC_CLIENT_SECRET: 'secret',
    };
  });
  after(() => idp.stop());

  const person = (uid, email, fields) => ({
    uid,
    email,
    email_verified: true,
    name: 'Name At Provider',
    ...fields,
  });
  const as = async (someone) => clientFor(t.url, await idp.accessTokenFor(someone));
  const me = async (someone) => (await as(someone)).get('/me');

  /** Follows redirects with cookies, as a browser would, and gives what the console is told at the end. */
  async function logIn(someone, alter = (url) => url) {
    idp.person = someone;
    const cookies = new Map();
    let url = `${t.url}/auth/login`;
    while (!url.includes('#/sign-in')) {
      const response = await fetch(alter(url), {
        redirect: 'manual',
        headers: { cookie: [...cookies.values()].join('; ') },
      });
      for (const cookie of response.headers.getSetCookie())
        cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
      expect(response.headers.get('location'), await response.text()).to.be.a('string');
      url = new URL(response.headers.get('location'), url).href;
    }
    return Object.fromEntries(new URLSearchParams(url.split('?')[1]));
  }

  it('links a placeholder at its first login, keeping code and tasks', async () => {
    const claim = await openClaim(t);
    expect((await t.dealer.get('/me')).oktaSub).to.equal('dealer-RE-KA-014-pending-sso');
    const dealer = await as(person('00u1', 'DEALER@dealer.example'));
    expect(await dealer.get('/me')).to.include({
      userId: t.dealer.userId,
      oktaSub: '00u1',
      employeeId: 'RE-KA-014',
      displayName: 'Hill Moto (East)',
    });
    expect(await inboxOf(dealer)).to.deep.equal([claim.requestId]);
  });

  it('keeps a role, and makes unknown staff a USER once', async () => {
    expect(await me(person('00u2', t.manager.email))).to.include({ role: 'MANAGEMENT' });
    const newcomer = await as(person('00u3', 'new@maker.example', { role: 'ADMIN' }));
    const logins = await Promise.all([newcomer.get('/me'), newcomer.get('/me'), newcomer.get('/me')]);
    for (const login of logins)
      expect(login).to.include({ userId: logins[0].userId, role: 'USER', displayName: 'Name At Provider' });
  });

  it('lets neither another subject nor an unverified address take a user over', async () => {
    await me(person('00u4', t.lead.email));
    await refused(401, me(person('00u5', t.lead.email)));
    await refused(401, me(person('00u6', t.boss.email, { email_verified: false })));
    await t.admin.patch(`/users/${t.lead.userId}`, { isActive: false });
    await refused(401, me(person('00u4', t.lead.email)));
  });

  it('requires issuer, audience, expiry, algorithm and key', async () => {
    const claims = {
      ...person('00u7', t.extra.email),
      sub: 'login',
      iss: idp.issuer,
      aud: AUDIENCE,
      exp: Math.floor(Date.now() / 1000) + 600,
    };
    const signed = (changes, key = idp.key.privateKey, algorithm = 'RS256') =>
      jwt.sign(JSON.stringify({ ...claims, ...changes }), key, {
        algorithm,
        keyid: idp.key.kid,
        header: { typ: 'JWT' },
      });
    await clientFor(t.url, signed({})).get('/me');
    for (const token of [
      signed({ iss: 'https://other.example' }),
      signed({ aud: 'console' }),
      signed({ exp: 1 }),
      signed({ exp: undefined }),
      signed({}, newSigningKey().privateKey),
      signed({}, 'a guessed secret', 'HS256'),
      signed({}, null, 'none'),
      'not.a.token',
    ])
      await refused(401, clientFor(t.url, token).get('/me'));
  });

  it('ends a browser login with PKCE in its own token', async () => {
    const { token } = await logIn(person('00u8', t.asha.email));
    expect(jwt.decode(token).iss).to.equal('claimflow');
    expect(await clientFor(t.url, token).get('/me')).to.include({ userId: t.asha.userId, oktaSub: '00u8' });
    const forged = await logIn(person('00u8', t.asha.email), (url) =>
      url.includes('/auth/callback') ? url.replace('state=', 'state=x') : url,
    );
    expect(forged).to.have.keys('error');
  });

  it('follows a rotation of keys, and outlasts an outage and a flood of unknown keys', async () => {
    idp.rotateKeys();
    const manager = await as(person('00u2', t.manager.email));
    await eventually(() => manager.get('/me'));

    const before = idp.keyFetches;
    const startedAt = Date.now();
    const { privateKey } = newSigningKey();
    const flood = () =>
      Promise.all(
        Array.from({ length: 50 }, (_call, kid) =>
          refused(
            401,
            clientFor(t.url, jwt.sign({}, privateKey, { algorithm: 'RS256', keyid: `k${kid}` })).get('/me'),
          ),
        ),
      );
    await flood();
    expect(idp.keyFetches - before).to.be.at.most(1 + (Date.now() - startedAt) / 2_000);
    idp.isDown = true;
    await flood();
    expect(await manager.get('/me')).to.include({ role: 'MANAGEMENT' });
  });
});
