import { Queue } from 'bullmq';
import { expect } from 'chai';
import { Redis } from 'ioredis';
import { QUEUE_NAME, startWorker } from '../../jobs/worker.ts';
import { refreshKpis } from '../../src/services/kpis/refresh.ts';
import { dispatchEvents } from '../../src/services/messages/dispatch.ts';
import { eventually, pluck } from '../support/client.ts';
import { claimAt, finishedClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('the KPI worker', () => {
  const t = useService();
  const pipeline = () => t.manager.page('/kpis/pipeline');

  it('says stale until the last step of a change is done, however often each step runs', async () => {
    await t.settled();
    await t.stopWorker();
    const claim = await claimAt(t, 2);
    await claim.reject();
    await claim.propose(45_000);
    expect(await pipeline()).to.nested.include({ 'meta.stale': true, 'data.length': 0 });
    await Promise.all([1, 2, 3].map(() => dispatchEvents(t.context)));
    expect(await pipeline()).to.nested.include({ 'meta.stale': true, 'data.length': 0 });
    await Promise.all([1, 2, 3].map(() => refreshKpis(t.context, 'live')));
    const { data, meta } = await pipeline();
    expect(meta.stale).to.equal(false);
    expect(data[0]).to.include({ key: 'PENDING', claims: 1, proposedBudget: 45_000, resubmittedShare: 1 });
    await t.startWorker();
  });

  it('repairs damaged rollups when asked, and never shows a part of them', async () => {
    await t.import(
      Array.from({ length: 24 }, (_claim, month) =>
        finishedClaim(`OLD-${month}`, { createdAt: new Date(Date.UTC(2023, month, 15)).toISOString() }),
      ),
    );
    await t.settled();
    const { data } = await pipeline();
    expect((await t.admin.call('post', '/kpis/refresh')).status).to.equal(202);
    for (let isStale = true; isStale;) {
      const now = await pipeline();
      expect(now.data).to.deep.equal(data);
      isStale = now.meta.stale;
    }
    await t.db.rollups.deleteMany({ _id: /2023/ });
    await t.admin.post('/kpis/refresh');
    await t.settled();
    expect((await pipeline()).data).to.deep.equal(data);
  });

  it('cuts its days again when the zone changes', async () => {
    await t.import([finishedClaim('EDGE', { createdAt: '2022-03-31T18:45:00Z' })]);
    const months = () =>
      t
        .settled()
        .then(async () =>
          pluck(await t.manager.get('/kpis/budget-vs-actual?groupBy=month&to=2022-12-31'), 'key'),
        );
    expect(await months()).to.deep.equal(['2022-04']);
    await t.stopWorker();
    const inLondon = await startWorker(
      { ...t.context, config: { ...t.context.config, TIME_ZONE: 'Europe/London' } },
      t.env.REDIS_URL,
    );
    expect(await months().finally(inLondon.stop)).to.deep.equal(['2022-03']);
    await t.startWorker();
  });

  it('schedules the nightly rebuild again after Redis has lost it', async () => {
    const [redis, queue] = [
      new Redis(t.env.REDIS_URL),
      new Queue(QUEUE_NAME, { connection: { url: t.env.REDIS_URL }, prefix: t.env.REDIS_PREFIX }),
    ];
    const isScheduled = async () =>
      expect(await queue.getJobScheduler('rebuild-kpis')).to.include({
        pattern: '30 2 * * *',
        tz: 'Asia/Kolkata',
      });
    try {
      await eventually(isScheduled);
      await redis.del(await redis.keys(`${t.env.REDIS_PREFIX}:*`));
      await eventually(isScheduled);
    } finally {
      await Promise.all([redis.quit(), queue.close()]);
    }
  });
});
