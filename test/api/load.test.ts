import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { expect } from 'chai';
import { LIMITS } from '../../src/domain/limits.ts';
import { readNextFile, readersWithWork } from '../../src/services/receipts/readings.ts';
import { beginReading } from '../../src/store/receipts/readings.ts';
import { clientFor, eventually, pluck, refused } from '../support/client.ts';
import { claimAt, formWith, openRequest, pdfOf } from '../support/requests.ts';
import { startApi, useService } from '../support/service.ts';

describe('a service under load', () => {
  const METRICS_TOKEN = 'an-invented-scrape-token';
  const t = useService({ METRICS_TOKEN, ATTACHMENT_MAX_BYTES: '30000000' });
  const calls = [];
  afterEach(() => calls.splice(0).forEach((call) => call.destroy()));

  /** Begins a call whose body does not come until `end` is called on it. It resolves once the service has the call. */
  async function holdCall({ token }, path = '/workflows', url = t.url, type = 'application/json') {
    const headers = { authorization: `Bearer ${token}`, 'content-type': type, expect: '100-continue' };
    const call = request(`${url}/api/v1${path}`, { method: 'POST', headers, agent: false }).on(
      'error',
      () => undefined,
    );
    calls.push(call);
    await once(call, 'continue');
    return call;
  }
  const holdCalls = (count, person) => Promise.all(Array.from({ length: count }, () => holdCall(person)));

  it('refuses a caller who has too many calls open, then everyone, and still answers health checks', async () => {
    const laptop = await openRequest(t, ['lead']);
    const comment = (person) =>
      person.call('post', `${laptop.path}/comments`, { text: 'Once' }, { 'idempotency-key': 'k' });
    await holdCalls(LIMITS.openCallsOfCaller, t.asha);
    const refusal = await comment(t.asha);
    expect([refusal.status, refusal.body.code]).to.deep.equal([503, 'OVERLOADED']);
    expect(refusal.headers.get('retry-after')).to.be.oneOf(['1', '2', '3']);
    expect(await t.lead.get('/me')).to.include({ email: t.lead.email });

    await holdCalls(LIMITS.openCalls - LIMITS.openCallsOfCaller, t.boss);
    await refused(503, t.lead.get('/me'), 'OVERLOADED');
    for (const path of ['/healthz', '/readyz', '/'])
      expect((await fetch(t.url + path)).status, path).to.equal(200);
    const metrics = await fetch(`${t.url}/metrics`, {
      headers: { authorization: `Bearer ${METRICS_TOKEN}` },
    });
    expect(await metrics.text()).to.include('claimflow_overloaded_total 2');

    for (const call of calls.splice(0)) call.destroy();
    const repeat = await eventually(async () => {
      const answer = await comment(t.asha);
      return answer.status === 503 ? expect.fail('still refused') : answer;
    });
    const after = await fetch(`${t.url}/metrics`, { headers: { authorization: `Bearer ${METRICS_TOKEN}` } });
    expect(await after.text())
      .to.include('status="499"')
      .and.not.match(/status="40[04]"/);
    expect(repeat.headers.get('idempotent-replayed')).to.equal(null);
    expect(pluck(await laptop.trail(), 'remarks').filter(Boolean)).to.deep.equal(['Once']);
  });

  it('forgets calls that were sent ahead on a connection that then closed', async () => {
    const { token } = await t.hire('hasty');
    const call = `GET /api/v1/workflows HTTP/1.1\r\nhost: claimflow\r\nauthorization: Bearer ${token}\r\n\r\n`;
    for (let round = 0; round < 3; round++) {
      const socket = connect(Number(new URL(t.url).port), '127.0.0.1');
      socket.write(call.repeat(LIMITS.openCallsOfCaller));
      await once(socket, 'data');
      socket.resetAndDestroy();
    }
    await eventually(async () => {
      const answers = await Promise.all(
        Array.from({ length: 200 }, () => clientFor(t.url, token).call('get', '/me')),
      );
      expect(new Set(pluck(answers, 'status'))).to.have.keys([200]);
    });
  });

  it("makes a user's heavy calls wait for each other, and nobody else's", async () => {
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Fund', amount: 1 });
    const upload = await holdCall(
      t.manager,
      '/budgets/B/allocations/import',
      t.url,
      'multipart/form-data; boundary=x',
    );
    const exportBy = async (person) => (await person.call('get', '/dealer-claims/export?format=xlsx')).status;
    await t.manager.get('/me');
    const own = exportBy(t.manager);
    expect(await Promise.race([own.then(() => 'own'), exportBy(t.finance)])).to.equal(200);
    upload.destroy();
    expect(await own).to.equal(200);
  });

  it('refuses a heavy call whose user was deactivated while it waited', async () => {
    const leaver = await t.hire('leaver', { role: 'MANAGEMENT' });
    const upload = await holdCall(
      leaver,
      '/budgets/B/allocations/import',
      t.url,
      'multipart/form-data; boundary=x',
    );
    await leaver.get('/me');
    const waiting = await holdCall(leaver, '/budgets/B/close');
    waiting.end(JSON.stringify({ reason: 'Spite' }));
    await leaver.get('/me');
    await t.admin.patch(`/users/${leaver.userId}`, { isActive: false });
    const answered = once(waiting, 'response');
    upload.destroy();
    expect((await answered)[0].statusCode).to.equal(401);
    expect(await t.manager.get('/budgets/B')).to.include({ isClosed: false });
  });

  it('drops a client that stops sending its body or reading its download', async () => {
    const claim = await claimAt(t, 4);
    const file = Buffer.concat([pdfOf('large'), Buffer.alloc(25_000_000, ' ')]);
    const { attachmentId } = await t.dealer.post(`${claim.path}/attachments`, formWith(file));
    const api = await startApi({ ...t.env, STALLED_CLIENT_SECONDS: '1' });
    const sending = await holdCall(t.asha, '/workflows', api.url);
    const headers = { authorization: `Bearer ${t.dealer.token}` };
    const [download] = await once(
      request(`${api.url}/api/v1${claim.path}/attachments/${attachmentId}`, { headers }).end(),
      'response',
    );
    await eventually(() => expect(sending.destroyed).to.equal(true));
    expect(await clientFor(api.url, t.asha.token).get('/me')).to.include({ email: t.asha.email });
    // A service stops only once it holds no call, so this would never end if the download were kept.
    await api.stop();
    expect(await once(download.resume(), 'end').catch(({ message }) => message)).to.equal('aborted');
  });

  it('ends a page of large rows early, and gives the rest by its cursor', async () => {
    const laptop = await openRequest(t, ['lead']);
    const text = '₹'.repeat(LIMITS.textLength);
    await Promise.all(Array.from({ length: 150 }, () => t.asha.post(`${laptop.path}/comments`, { text })));
    for (const path of [`${laptop.path}/activities`, '/activities']) {
      const { bytes, body } = await t.asha.whole('get', `${path}?limit=200`);
      expect(bytes.length, path).to.be.within(0.9 * LIMITS.pageBytes, LIMITS.pageBytes);
      expect(body.page.nextCursor).to.be.a('string');
      const comments = (await t.asha.all(path)).filter(({ remarks }) => remarks === text);
      expect([comments.length, new Set(pluck(comments, 'activityId')).size]).to.deep.equal([150, 150]);
    }
  });

  it('gives revisions in pages when asked, and otherwise all', async () => {
    const claim = await claimAt(t, 2);
    for (const amount of [1, 2, 3]) await claim.reject().then(() => claim.propose(amount));
    const path = `${claim.claimPath}/revisions`;
    const { data, page } = await t.asha.page(path);
    expect([pluck(data, 'revisionNumber'), page]).to.deep.equal([[1, 2, 3], { nextCursor: null, total: 3 }]);
    expect(await t.asha.get(`${path}?limit=2`)).to.deep.equal(data.slice(0, 2));
    expect(await t.asha.all(path, 2)).to.deep.equal(data);
  });

  it('gives each of RECEIPT_READERS one file at a time, however many come meanwhile', async () => {
    const context = { ...t.context, config: { ...t.context.config, RECEIPT_READERS: 2 } };
    const claim = await claimAt(t, 4);
    const attach = async (name) =>
      (await t.dealer.post(`${claim.path}/attachments`, formWith(pdfOf(name)))).attachmentId;
    const takenBy = async (reader) => (await beginReading(t.db, reader, [1 - reader])).attachmentId;
    const [older, newer] = [await attach('older'), await attach('newer')];
    expect(await Promise.all([takenBy(0), takenBy(1)])).to.have.members([older, newer]);
    const newest = await attach('newest');
    expect(await readersWithWork(context)).to.deep.equal([0, 1]);
    await readNextFile(context, 2);
    expect(await t.db.driver.readings.findOne({ _id: newest })).to.include({ attempts: 0 });
    // A reader that was cut off takes its own file again, and never the other's.
    expect(await takenBy(0)).to.equal(newest);
    expect(await takenBy(1)).to.be.oneOf([older, newer]);
  });
});
