import { expect } from 'chai';
import { linkLogin } from '../../src/domain/people/login.ts';
import { newUser } from '../../src/domain/people/user.ts';
import { GOOGLE_ISSUER, identityOf } from '../../src/platform/sso/claims.ts';
import { eventually } from '../support/client.ts';
import { launch } from '../support/commands.ts';
import { startApi, useService } from '../support/service.ts';
import { browserAfter } from '../support/sessions.ts';
import { logInAt, startVendorProvider } from '../support/vendor-provider.ts';

describe("single sign-on in the vendors' ways", () => {
  const t = useService();
  let vendor, api;
  beforeEach(async () => (vendor = await startVendorProvider()));
  afterEach(async () => {
    vendor.stop();
    await api?.stop();
    api = null;
  });
  const serve = async (settings) => (api = await startApi({ ...t.env, ...vendor.settings, ...settings }));
  function logIn(email, claims) {
    vendor.claims = { sub: `subject of ${email}`, email, ...claims };
    return logInAt(api.url);
  }
  const errorFor = async (email, claims) => (await logIn(email, claims)).error;

  it("takes Entra's xms_edov, and ends in a session on the page that was asked for", async () => {
    await serve();
    for (const claims of [{}, { xms_edov: false }])
      expect(await errorFor(t.asha.email, claims)).to.include('verified');
    const { page, end } = await logIn(t.asha.email, { xms_edov: true });
    expect(page).to.equal('/claims');
    expect(await browserAfter(api.url, end).get('/me')).to.include({ userId: t.asha.userId });
  });

  it('trusts an address under OIDC_TRUST_EMAIL, unless the provider denies it', async () => {
    await serve({ OIDC_TRUST_EMAIL: 'true' });
    expect(await errorFor(t.lead.email, { email_verified: false })).to.include('verified');
    expect(await errorFor(t.lead.email)).to.equal(null);
  });

  it('makes staff only of the allowed domains, lets a known dealer in, and posts the secret where Basic fails', async () => {
    vendor.takesBasic = false;
    await serve({ OIDC_ALLOWED_DOMAINS: 'Maker.example, other.example' });
    const email_verified = true;
    expect(await errorFor('anyone@gmail.example', { email_verified })).to.include(
      'not managed by maker.example',
    );
    expect(await errorFor('posing@maker.example', { email_verified, hd: 'else.example' })).to.include(
      'not managed',
    );
    expect(await errorFor('new@maker.example', { email_verified, hd: 'maker.example' })).to.equal(null);
    expect(await errorFor(t.dealer.email, { email_verified })).to.equal(null);
  });

  it("does not take a personal Google account with a company's address for the company's", () => {
    const identity = identityOf(
      { iss: GOOGLE_ISSUER, sub: '1', email: 'a@maker.example', email_verified: true },
      false,
    );
    const known = newUser({ kind: 'STAFF', userId: 'a', email: identity.email, displayName: 'A' });
    for (const user of [null, known])
      expect(() => linkLogin(identity, user, { allowedDomains: ['maker.example'] }, String)).to.throw(
        'not managed',
      );
  });

  it('lets in known users only, if so set', async () => {
    await serve({ OIDC_KNOWN_USERS_ONLY: 'true' });
    expect(await errorFor('unknown@maker.example', { email_verified: true })).to.include(
      'is not a user here',
    );
    expect(await errorFor(t.boss.email, { email_verified: true })).to.equal(null);
  });

  it('names the true cause of a failed login', async () => {
    await serve();
    for (const status of [429, 503]) {
      vendor.userinfo = [status, {}];
      expect(await errorFor(t.extra.email)).to.include(`userinfo failed: it answered ${status}`);
    }
    vendor.denial = {
      error: 'access_denied',
      error_description: 'User is not assigned to the client application.',
    };
    expect(await errorFor(t.extra.email)).to.include('access_denied: User is not assigned');
  });

  it('warns at start if anyone could become staff', async () => {
    const service = launch(['serve'], { ...t.env, ...vendor.settings, PORT: '0' });
    await eventually(() => expect(service.stdout).to.include('Set OIDC_ALLOWED_DOMAINS')).finally(
      service.stop,
    );
  });
});
