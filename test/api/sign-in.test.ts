import { expect } from 'chai';
import { numbered } from '../../scripts/samples/people.ts';
import { DAY_MS } from '../../src/domain/calendar/days.ts';
import { unique } from '../../src/domain/lists.ts';
import { ROUTES } from '../../src/http/routes.ts';
import { hashOfSecret } from '../../src/platform/secrets.ts';
import { signToken } from '../../src/platform/tokens.ts';
import { existingUser, linkWithCode, signInLinkFor } from '../../src/services/access/tokens.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { clientFor, eventually, pluck, refused } from '../support/client.ts';
import { useServiceWithMail } from '../support/mailbox.ts';
import { DEALERS, startApi } from '../support/service.ts';
import { browserAfter, codeIn, postJson } from '../support/sessions.ts';

describe('signing in', () => {
  const t = useServiceWithMail({ EMAIL_SIGN_IN: 'dealers' });
  let other;
  before(async () => (other = await startApi(t.env)));
  after(() => other.stop());
  afterEach(() => t.at(null));

  const redeem = (code, headers) => postJson(`${t.url}/auth/session`, { code }, headers);
  const ask = (email, returnTo) => postJson(`${t.url}/auth/email-link`, { email, returnTo });
  const linkCodeFor = async ({ email }) =>
    codeIn(signInLinkFor(t.context, await existingUser(t.context, email)));
  const browserOf = async (person) =>
    browserAfter(t.url, await redeem(await linkCodeFor(person), { 'user-agent': 'Phone' }));
  const linksSettled = () =>
    eventually(async () => expect(await t.db.emailLinks.countDocuments({ status: 'ASKED' })).to.equal(0));
  async function mailedCode(person, returnTo) {
    t.mailbox.mails.length = 0;
    await ask(person.email, returnTo);
    return codeIn((await t.mailbox.waitFor(person, 'Sign in')).text);
  }

  describe('by a mailed link', () => {
    it('works once, outlasts a scanner, and returns to the page that was asked for', async () => {
      const code = await mailedCode(t.dealer, '/claims?status=PENDING');
      expect((await fetch(linkWithCode(t.context, code))).status).to.equal(200);
      expect(JSON.stringify([await t.db.emailLinks.find().lean(), await t.db.deliveries.find().lean()]))
        .to.include(hashOfSecret(code))
        .and.not.include(code);
      const answers = await Promise.all([redeem(code), redeem(code), redeem(code)]);
      expect(pluck(answers, 'status')).to.have.members([200, 401, 401]);
      const winner = answers.find(({ ok }) => ok);
      expect(await winner.json()).to.deep.equal({ data: { returnTo: '/claims?status=PENDING' } });
      expect(winner.headers.get('set-cookie')).to.include('HttpOnly').and.include('SameSite=Lax');
      expect(await browserAfter(t.url, winner).get('/me')).to.include({ userId: t.dealer.userId });
    });

    it('ends after 15 minutes, and with a change of address', async () => {
      const code = await mailedCode(t.dealer);
      t.at(Date.now() + 15 * 60_000);
      expect((await redeem(code)).status).to.equal(401);
      t.at(null);
      await t.admin.patch(`/users/${t.dealer.userId}`, { email: 'moved@dealer.example' });
      expect((await redeem(code)).status).to.equal(401);
      await t.admin.patch(`/users/${t.dealer.userId}`, { email: t.dealer.email });
    });

    it('answers alike for every address, writes only to dealers, and to each five times at most', async () => {
      t.mailbox.mails.length = 0;
      const addresses = ['nobody@else.example', t.admin.email, ...Array(7).fill(t.rival.email)];
      const answers = await Promise.all(
        addresses.map(async (email) =>
          ask(email).then(async (answer) => `${answer.status} ${await answer.text()}`),
        ),
      );
      expect(unique(answers)).to.deep.equal(['202 {"data":{"minutes":15}}']);
      await linksSettled();
      expect(pluck(t.mailbox.mails, 'to')).to.deep.equal(Array(5).fill(t.rival.email));
      expect((await ask(t.rival.email, 'https://else.example')).status).to.equal(400);
    });
  });

  describe('with a session', () => {
    it('takes no command from another site', async () => {
      const browser = await browserOf(t.asha);
      const readAll = (headers) => browser.post('/notifications/read-all', undefined, headers);
      for (const headers of [
        { origin: 'https://else.example' },
        { origin: 'null' },
        { 'sec-fetch-site': 'cross-site' },
        { 'sec-fetch-site': 'same-site' },
      ]) {
        await refused(403, readAll(headers), 'CROSS_SITE_REQUEST');
        expect((await redeem(await linkCodeFor(t.asha), headers)).status).to.equal(403);
      }
      await readAll({ origin: t.url });
      await readAll({ 'sec-fetch-site': 'same-origin' });
    });

    it('is renewed by use, ends when idle for a week, and lasts 30 days at most', async () => {
      const [used, idle] = [await browserOf(t.boss), await browserOf(t.boss)];
      for (const day of [6, 12, 18, 24, 29]) {
        t.at(Date.now() + day * DAY_MS);
        await used.get('/me');
      }
      expect((await refused(401, idle.get('/me'))).detail).to.include('expired');
      t.at(Date.now() + 30 * DAY_MS);
      await refused(401, used.get('/me'));
    });

    it('is listed, and revoked at once in every process', async () => {
      const [phone, desk] = [await browserOf(t.lead), await browserOf(t.lead)];
      const elsewhere = clientFor(other.url, null, { cookie: phone.cookie });
      await elsewhere.get('/me');
      const sessions = await desk.get('/sessions');
      expect(sessions.map(({ isCurrent, browser }) => [isCurrent, browser])).to.deep.equal([
        [true, 'Phone'],
        [false, 'Phone'],
      ]);
      await refused(404, t.boss.delete(`/sessions/${sessions[1].sessionId}`));
      await desk.delete(`/sessions/${sessions[1].sessionId}`);
      await refused(401, elsewhere.get('/me'));
      await postJson(`${t.url}/auth/sign-out`, {}, { cookie: desk.cookie });
      await refused(401, desk.get('/me'));
    });
  });

  describe('with an API key', () => {
    it('shows its token once, stores none, notes its use, and expires', async () => {
      const make = () =>
        t.manager.post('/api-keys', { name: 'Nightly', days: 2 }, { 'idempotency-key': 'once' });
      const { token, keyId } = await make();
      expect(await make()).to.include({ keyId, token: null });
      for (const collection of Object.values(t.db.driver))
        expect(JSON.stringify(await collection.find().toArray())).not.to.include(token);
      expect((await t.manager.get('/api-keys'))[0]).to.include({ keyId, lastUsedAt: null });
      const job = clientFor(t.url, token);
      expect(await job.get('/me')).to.include({ role: 'MANAGEMENT' });
      expect((await t.manager.get('/api-keys'))[0].lastUsedAt).to.be.a('string');
      await refused(403, job.post('/api-keys', { name: 'Child' }), 'KEY_CANNOT_MAKE_KEY');
      await refused(401, clientFor(t.url, null, { cookie: `claimflow-session=${token}` }).get('/me'));
      t.at(Date.now() + 2 * DAY_MS);
      await refused(401, job.get('/me'));
    });

    it('that may only read runs no command', async () => {
      const reader = clientFor(
        t.url,
        (await t.admin.post('/api-keys', { name: 'Reports', readOnly: true })).token,
      );
      await reader.get('/dealer-claims');
      for (const { method, path } of ROUTES.filter(({ method }) => method !== 'get'))
        await refused(403, reader[method](path.replace(/:\w+/g, 'x')), 'READ_ONLY_KEY');
    });

    it('is revoked by an ADMIN at once in every process', async () => {
      const { token, keyId } = await t.asha.post('/api-keys', { name: 'Script' });
      await clientFor(other.url, token).get('/me');
      await refused(403, t.manager.get('/api-keys?all=true'));
      expect(pluck(await t.admin.get('/api-keys?all=true'), 'keyId')).to.include(keyId);
      await t.admin.delete(`/api-keys/${keyId}`);
      await refused(401, clientFor(other.url, token).get('/me'));
    });
  });

  it('ends everything issued so far when a user is signed out, and nothing issued after', async () => {
    const { userId } = t.northern;
    const released = clientFor(other.url, signToken(t.context.tokenKey, 'api', { sub: userId }, 600));
    const key = clientFor(other.url, (await t.northern.post('/api-keys', { name: 'Key' })).token);
    const holders = [released, key, t.northern, await browserOf(t.northern)];
    const codes = [await linkCodeFor(t.northern), await mailedCode(t.northern)];
    for (const holder of holders) await holder.get('/me');
    await refused(403, t.manager.post(`/users/${userId}/sign-out`));
    await t.admin.post(`/users/${userId}/sign-out`);
    for (const holder of holders) await refused(401, holder.get('/me'));
    for (const code of codes) expect((await redeem(code)).status).to.equal(401);
    await seedDealers(
      t.context,
      numbered([{ ...DEALERS.northern, email: t.northern.email, city: 'Mohali' }]),
      { mayWrite: true },
    );
    await refused(401, released.get('/me'));
    expect(await (await t.signIn(t.northern.email)).get('/api-keys')).to.deep.equal([]);
  });
});
