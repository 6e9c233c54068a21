import { expect } from 'chai';
import { startWorker } from '../../jobs/worker.ts';
import { groupBy } from '../../src/domain/lists.ts';
import { newEvent } from '../../src/domain/workflows/event.ts';
import { callerById } from '../../src/services/access/callers.ts';
import { partitionsToDispatch } from '../../src/services/messages/dispatch.ts';
import { runCommand } from '../../src/services/requests/command.ts';
import { TimedOut } from '../../src/store/database/time-limits.ts';
import { OUTBOX_PARTITIONS } from '../../src/store/messages/outbox.ts';
import { clientFor, eventually, pluck } from '../support/client.ts';
import { startReceiver } from '../support/receiver.ts';
import { claimAt, openRequest } from '../support/requests.ts';
import { needRedis } from '../support/servers.ts';
import { startApi, useService } from '../support/service.ts';

describe('one thing that stalls', () => {
  const t = useService({ WEBHOOK_ALLOW_PRIVATE: 'true' });
  let api;
  before(async () => (api = await startApi({ ...t.env, QUERY_TIMEOUT_MS: '8000' }, undefined, 'requests')));
  after(() => api.stop());
  const comment = async ({ path }, text) =>
    (await clientFor(api.url, t.asha.token).call('post', `${path}/comments`, { text })).status;
  const commentsOn = async (request) =>
    pluck(
      (await request.trail()).filter(({ type }) => type === 'COMMENT_ADDED'),
      'remarks',
    );

  /** Holds a document in a living transaction while `work` runs. */
  async function whileLocked(collection, _id, work) {
    const session = t.db.client.startSession();
    session.startTransaction();
    await collection.updateOne({ _id }, { $inc: { version: 1 } }, { session });
    const holding = setInterval(() => collection.findOne({ _id }, { session }), 200);
    try {
      return await work();
    } finally {
      clearInterval(holding);
      await session.endSession();
    }
  }

  async function claimsOn(budgetCode) {
    await t.manager.post('/budgets', { budgetCode, name: 'Shared', amount: 1_000_000 });
    const claims = await Promise.all(
      Array.from({ length: 6 }, () => claimAt(t, 3, { proposed: 1_000, budgetCode })),
    );
    return { claims, paths: await Promise.all(claims.map((claim) => claim.levelPath())) };
  }
  const approve = async (path) =>
    (await clientFor(api.url, t.lead.token).call('post', `${path}/approve`, {})).status;

  it('lets other claims charge the budget of a locked claim', async () => {
    const { claims, paths } = await claimsOn('FREE');
    const statuses = await whileLocked(t.db.driver.workflows, claims[2].requestId, () =>
      Promise.all(paths.map(approve)),
    );
    expect(statuses).to.deep.equal([200, 200, 503, 200, 200, 200]);
    expect(await t.manager.get('/budgets/FREE')).to.include({ reserved: 5_000 });
  });

  it('fails only the commands that charge a locked budget', async () => {
    const { claims, paths } = await claimsOn('HELD');
    const statuses = await whileLocked(t.db.driver.budgets, 'HELD', () =>
      Promise.all(claims.map((claim, index) => (index % 2 ? approve(paths[index]) : comment(claim, 'Once')))),
    );
    expect(statuses).to.deep.equal([200, 503, 200, 503, 200, 503]);
    expect(await Promise.all(paths.map(approve))).to.deep.equal(Array(6).fill(200));
    expect(await t.manager.get('/budgets/HELD')).to.include({ reserved: 6_000 });
  });

  it('fails only the command on a locked document', async () => {
    const requests = await Promise.all(Array.from({ length: 8 }, () => openRequest(t, ['lead'])));
    const statuses = await whileLocked(t.db.driver.workflows, requests[3].requestId, () =>
      Promise.all(requests.map((request) => comment(request, 'Once'))),
    );
    expect(statuses).to.deep.equal([200, 200, 200, 503, 200, 200, 200, 200]);
    for (const request of requests.toSpliced(3, 1)) expect(await commentsOn(request)).to.deep.equal(['Once']);
  });

  it('goes on behind a transaction that hangs, and saves nothing of that one when it wakes', async () => {
    const [hung, other] = [await openRequest(t, ['lead']), await openRequest(t, ['lead'])];
    const call = {
      ...api.context,
      ...(await callerById(api.context, t.asha.userId)),
      idempotencyRecordFor: () => null,
    };
    let wake;
    const outcome = runCommand(call, { requestId: hung.requestId }, (request, { actor }) => ({
      request,
      events: [newEvent('COMMENT_ADDED', actor, { remarks: 'Once' })],
      extraWrites: () => new Promise((resolve) => (wake = resolve)),
    })).catch((error) => error);
    await eventually(() => expect(wake).to.be.a('function'));
    expect(await Promise.race([comment(other, 'Once'), outcome])).to.equal(200);
    expect(await outcome).to.be.instanceOf(TimedOut);
    wake();
    expect(await comment(hung, 'Later')).to.equal(200);
    expect(await Promise.all([hung, other].map(commentsOn))).to.deep.equal([['Later'], ['Once']]);
  });

  it('sets an event aside that always throws, counts it, and dispatches it on a retry', async () => {
    await t.caughtUp().then(t.stopWorker);
    const [broken] = [
      await openRequest(t, ['boss'], { title: 'Broken' }),
      await openRequest(t, ['boss'], { title: 'Sound' }),
    ];
    const { _id, requestId, notices } = await t.db.driver.trail.findOne({
      requestId: broken.requestId,
      'notices.0': { $exists: true },
    });
    await t.db.driver.trail.updateOne({ _id, requestId }, { $set: { notices: null } });
    await t.startWorker().then(t.caughtUp);
    expect(pluck(await t.boss.get('/notifications'), 'title')).to.deep.equal(['Sound']);
    expect(pluck(await t.admin.get('/outbox/set-aside'), 'activityId')).to.deep.equal([_id]);
    const metrics = await fetch(`${t.url}/metrics`, {
      headers: { authorization: `Bearer ${t.admin.token}` },
    });
    expect(await metrics.text()).to.include('claimflow_outbox_set_aside 1');

    await t.db.driver.trail.updateOne({ _id, requestId }, { $set: { notices } });
    expect(await t.admin.post('/outbox/retry')).to.deep.equal({ retried: 1 });
    await t.caughtUp();
    expect(pluck(await t.boss.get('/notifications'), 'title')).to.deep.equal(['Sound', 'Broken']);
  });

  it("shares a backlog among workers, and keeps each request's events in order", async function () {
    needRedis(this);
    await t.stopWorker();
    const receiver = await startReceiver();
    await t.admin.post('/webhooks', { url: receiver.url, events: ['COMMENT_ADDED'] });
    const texts = Array.from({ length: 12 }, (_text, index) => `Comment ${index}`);
    const requests = await Promise.all(Array.from({ length: 20 }, () => openRequest(t, ['lead'])));
    await Promise.all(
      requests.map(async (request) => {
        for (const text of texts) await comment(request, text);
      }),
    );
    expect(await partitionsToDispatch(t.context)).to.deep.equal(OUTBOX_PARTITIONS);
    const [second] = await Promise.all([startWorker(t.context, t.env.REDIS_URL), t.startWorker()]);
    await eventually(() => expect(receiver.calls).to.have.length(240)).finally(() =>
      second.stop().then(receiver.stop),
    );
    for (const events of groupBy(
      receiver.calls.map(({ body }) => JSON.parse(body).data),
      ({ requestId }) => requestId,
    ).values())
      expect(pluck(events, 'remarks')).to.deep.equal(texts);
  });
});
