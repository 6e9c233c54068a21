import { expect } from 'chai';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { clientFor, pluck, refused } from '../support/client.ts';
import { launch, untilReady } from '../support/commands.ts';
import { claimAt, openClaim, openRequest } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('simultaneous and repeated commands', () => {
  const t = useService();
  let second, secondUrl;
  before(async () => {
    const PORT = String(await freePort());
    second = launch([t.env.REDIS_URL ? 'serve' : 'start'], { ...t.env, PORT });
    secondUrl = `http://127.0.0.1:${PORT}`;
    await untilReady(secondUrl);
  });
  after(() => second.stop());

  /** Half of the calls go to a second process, because within one they take turns and cannot race. */
  const atOnce = (count, person, act) =>
    Promise.all(
      Array.from({ length: count }, (_call, index) =>
        act(index % 2 ? person : clientFor(secondUrl, person.token), index),
      ),
    );
  const statusesOf = (answers) => pluck(answers, 'status').sort();

  it('makes one decision of twenty approvals', async () => {
    await t.manager.post('/budgets', { budgetCode: 'ONE', name: 'One', amount: 100_000 });
    const claim = await claimAt(t, 3, { proposed: 40_000, budgetCode: 'ONE' });
    const path = `${await claim.levelPath()}/approve`;
    expect(statusesOf(await atOnce(20, t.lead, (lead) => lead.call('post', path, {})))).to.deep.equal([
      200,
      ...Array(19).fill(409),
    ]);
    expect(await claim.waitsAt()).to.equal('Dealer Completion');
    expect((await claim.trail()).filter(({ level }) => level?.levelNumber === 3)).to.have.length(1);
    expect(await t.manager.get('/budgets/ONE/movements')).to.have.length(1);
    await t.caughtUp();
    expect(
      (await t.dealer.get('/notifications')).filter(({ message }) =>
        message.includes('proposal was approved'),
      ),
    ).to.have.length(1);
  });

  it('gives twenty parallel requests twenty numbers', async () => {
    const opened = await atOnce(20, t.asha, (asha) =>
      asha.post('/workflows', { title: 'Chair', approvalLevels: [{ email: t.lead.email }] }),
    );
    expect(new Set(pluck(opened, 'requestNumber')).size).to.equal(20);
  });

  it('never lets fifty approvals overspend a budget by a paisa', async () => {
    await t.manager.post('/budgets', { budgetCode: 'TIGHT', name: 'Tight', amount: 20_000.19 });
    const claims = await Promise.all(
      Array.from({ length: 50 }, () => claimAt(t, 3, { proposed: 1_000.01, budgetCode: 'TIGHT' })),
    );
    const paths = await Promise.all(claims.map((claim) => claim.levelPath()));
    const answers = await atOnce(50, t.lead, (lead, index) =>
      lead.call('post', `${paths[index]}/approve`, {}),
    );
    expect(statusesOf(answers)).to.deep.equal([...Array(19).fill(200), ...Array(31).fill(409)]);
    expect(answers.find(({ status }) => status === 409).body).to.include({
      code: 'BUDGET_EXCEEDED',
      available: 1_000,
    });
    expect(await t.manager.get('/budgets/TIGHT')).to.include({ reserved: 19_000.19, available: 1_000 });
  });

  it('gives each repeat of a key the first answer', async () => {
    const body = { title: 'Only once', approvalLevels: [{ email: t.lead.email }] };
    const key = { 'idempotency-key': 'k1' };
    const answers = await atOnce(10, t.asha, (asha) => asha.whole('post', '/workflows', body, key));
    expect(
      new Set(answers.map(({ status, bytes, headers }) => `${status} ${headers.get('etag')} ${bytes}`)).size,
    ).to.equal(1);
    expect(await t.asha.get('/workflows?q=only once')).to.have.length(1);
    await refused(
      409,
      t.asha.post('/workflows', { ...body, title: 'Another' }, key),
      'IDEMPOTENCY_KEY_REUSED',
    );
    await refused(409, t.asha.post('/notifications/read-all', {}, key), 'IDEMPOTENCY_KEY_REUSED');
    expect((await t.boss.post('/workflows', body, key)).requestId).not.to.equal(
      answers[0].body.data.requestId,
    );
  });

  it('keeps the answer of a command that lost a race and then had nothing to change', async () => {
    const request = await openRequest(t, ['lead']);
    await request.approve();
    await t.asha.post(`${request.path}/close`, {});
    const { summaryId } = await t.asha.post('/summaries', {
      requestId: request.requestId,
      closingRemarks: 'Done',
    });
    for (const { userId } of [t.boss, t.extra, t.stranger, t.manager, t.finance]) {
      const share = () =>
        atOnce(2, t.asha, (asha, index) =>
          asha.whole(
            'post',
            `/summaries/${summaryId}/share`,
            { userIds: [userId] },
            { 'idempotency-key': userId + index },
          ),
        );
      const [one, other] = await share();
      const repeats = await share();
      expect(one.body).to.deep.equal(other.body);
      expect(repeats.map(({ headers }) => headers.get('idempotent-replayed'))).to.deep.equal([
        'true',
        'true',
      ]);
    }
  });

  it('does not keep a refusal for its key', async () => {
    const claim = await claimAt(t, 2);
    const approve = async () =>
      t.lead.post(`${await claim.levelPath(3)}/approve`, {}, { 'idempotency-key': 'early' });
    await refused(409, approve());
    await claim.approve();
    expect(await approve()).to.deep.equal(await approve());
  });

  it('refuses the approval of a version that was never seen', async () => {
    const claim = await claimAt(t, 3, { proposed: 45_000 });
    const etagOf = async (path) => (await t.lead.call('get', path)).headers.get('etag');
    const seen = await etagOf(claim.claimPath);
    await t.asha.post(`${claim.path}/comments`, { text: 'A comment changes nothing that is decided on.' });
    expect(await etagOf(claim.path)).to.equal(seen);
    await claim.reject();
    await claim.propose(90_000);
    await claim.approve();
    const path = `${await claim.levelPath()}/approve`;
    await refused(412, t.lead.post(path, {}, { 'if-match': seen }));
    await t.lead.post(path, {}, { 'if-match': (await etagOf(claim.path)).replace(/"$/, '-gzip"') });
  });

  it('checks in the order 401, 400, 404, 412, 403, 409', async () => {
    const claim = await openClaim(t);
    const path = `${await claim.levelPath(3)}/reject`;
    const stale = { 'if-match': '"99"' };
    await refused(401, clientFor(t.url).post(path, {}, stale));
    await refused(400, t.stranger.post(path, {}, stale));
    await refused(404, t.stranger.post(path, { reason: 'No' }, stale));
    await refused(412, t.asha.post(path, { reason: 'No' }, stale));
    await refused(403, t.asha.post(path, { reason: 'No' }));
    await refused(409, t.lead.post(path, { reason: 'No' }));
  });
});
