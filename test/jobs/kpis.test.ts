import { Queue } from 'bullmq';
import { expect } from 'chai';
import { Redis } from 'ioredis';
import { Binary } from 'mongodb';
import { QUEUE_NAME } from '../../jobs/redis-queue.ts';
import { startWorker } from '../../jobs/worker.ts';
import { addDays, DAY_MS, dayOf, monthOf } from '../../src/domain/calendar/days.ts';
import { newId } from '../../src/platform/ids.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { ROWS_PER_SLICE } from '../../src/services/kpis/recompute.ts';
import { refreshKpis, stalePartitions } from '../../src/services/kpis/refresh.ts';
import { dispatchEvents } from '../../src/services/messages/dispatch.ts';
import { writeSetting } from '../../src/store/installation/settings.ts';
import { migrate } from '../../src/store/migrations/migrate.ts';
import { eventually, pluck } from '../support/client.ts';
import { claimAt, finishedClaim } from '../support/requests.ts';
import { needRedis } from '../support/servers.ts';
import { useService } from '../support/service.ts';

// A rebuild takes a job for every month since the oldest claim, so all claims here are recent.
const monthAgo = (days) => new Date(Date.now() - days * DAY_MS).toISOString().slice(0, 7);

describe('the KPI worker', () => {
  const day = `${monthAgo(200)}-10`;
  const t = useService();
  const pipeline = () => t.manager.page('/kpis/pipeline');

  it('says stale until the last step of a change is done, however often each step runs', async () => {
    await t.caughtUp();
    await t.stopWorker();
    const claim = await claimAt(t, 2);
    await claim.reject();
    await claim.propose(45_000);
    expect(await pipeline()).to.nested.include({ 'meta.stale': true, 'data.length': 0 });
    await Promise.all([1, 2, 3].map(() => dispatchEvents(t.context)));
    expect(await pipeline()).to.nested.include({ 'meta.stale': true, 'data.length': 0 });
    const partitions = await stalePartitions(t.context);
    expect(pluck(partitions, 'source')).to.have.members(['claims', 'decisions']);
    await Promise.all(
      [1, 2, 3].flatMap(() => partitions.map((partition) => refreshKpis(t.context, partition))),
    );
    const { data, meta } = await pipeline();
    expect(meta.stale).to.equal(false);
    expect(data[0]).to.include({ key: 'PENDING', claims: 1, proposedBudget: 45_000, resubmittedShare: 1 });
    await t.startWorker();
  });

  it('repairs damaged rollups when asked, and never shows a part of them', async () => {
    const dates = [40, 80, 120, 160].map((days) => new Date(Date.now() - days * DAY_MS).toISOString());
    await t.import(dates.map((createdAt, index) => finishedClaim(`OLD-${index}`, { createdAt })));
    await t.caughtUp();
    const { data } = await pipeline();
    expect(pluck(data, 'key')).to.include('APPROVED');
    expect((await t.admin.call('post', '/kpis/refresh')).status).to.equal(202);
    for (let isStale = true; isStale;) {
      const now = await pipeline();
      expect(now.data).to.deep.equal(data);
      isStale = now.meta.stale;
    }
    const oneMonth = new RegExp(`/${dayOf(new Date(dates[1]), t.context.config.TIME_ZONE).slice(0, 7)}`);
    for (const lost of [{ _id: oneMonth }, {}]) {
      await t.db.driver.rollups.deleteMany(lost);
      expect((await pipeline()).data).not.to.deep.equal(data);
      await t.admin.post('/kpis/refresh');
      await t.caughtUp();
      expect((await pipeline()).data).to.deep.equal(data);
    }
  });

  describe('on a busy day', () => {
    const ofDay = async () =>
      (await t.caughtUp().then(() => t.manager.get(`/kpis/budget-vs-actual?from=${day}&to=${day}`)))[0];
    const slices = () => t.db.driver.rollups.countDocuments({ _id: new RegExp(`^status/slice/${day}`) });
    const proposeAt = (time) => {
      t.at(`${day}T${time}+05:30`);
      return claimAt(t, 2, { proposed: 1_000 }).finally(() => t.at(null));
    };

    // Seven claims to an instant, so that a cut by count alone would part some.
    before(() =>
      t.import(
        Array.from({ length: 3 * ROWS_PER_SLICE }, (_claim, index) =>
          finishedClaim(`BUSY-${index}`, {
            createdAt: new Date(
              Date.parse(`${day}T09:00+05:30`) + Math.floor(index / 7) * 60_000,
            ).toISOString(),
          }),
        ),
      ),
    );

    it('finds a change before, between and after its slices', async () => {
      expect(await ofDay()).to.include({ claims: 750, proposedBudget: 46_500_000 });
      for (const [done, time] of ['10:00', '00:00', '09:36', '09:35:59.999', '23:59:59.999'].entries()) {
        await proposeAt(time);
        expect(await ofDay(), time).to.include({
          claims: 751 + done,
          proposedBudget: 46_501_000 + done * 1_000,
        });
      }
      expect(await slices()).to.be.within(3, 5);
      expect((await verify(t.context)).faults).to.deep.equal([]);
    });

    it('counts only the slice that has changed', async () => {
      const { proposedBudget } = await ofDay();
      const tamper = (paise) =>
        t.db.driver.claims.updateOne(
          { requestNumber: 'BUSY-749' },
          { $inc: { 'budgetTracking.proposedBudget': paise } },
        );
      await tamper(100);
      await proposeAt('08:00');
      expect(await ofDay().finally(() => tamper(-100))).to.include({
        proposedBudget: proposedBudget + 1_000,
      });
    });

    it('drops its slices when an import adds to the day', async () => {
      const { claims } = await ofDay();
      await t.import([finishedClaim('BUSY-LATE', { createdAt: `${day}T20:00:00+05:30` })]);
      expect([(await ofDay()).claims, await slices()]).to.deep.equal([claims + 1, 0]);
      await proposeAt('08:00');
      expect(await ofDay()).to.include({ claims: claims + 2 });
    });
  });

  it('counts again what data of format 1 holds', async () => {
    const turnaround = () => t.caughtUp().then(() => t.manager.get('/kpis/turnaround'));
    const before = await turnaround();
    await t.stopWorker();
    const values = new Binary(new Uint8Array(Float64Array.of(1, 1_000, 0).buffer));
    await t.db.driver.rollups.updateMany(
      { _id: /^level/ },
      { $set: { keys: '[1,"Old"]', values }, $unset: { spreads: 1 } },
    );
    await t.db.driver.marks.insertOne({
      _id: newId(),
      source: 'claims',
      month: monthOf(day),
      days: [day],
      isBulk: false,
    });
    await writeSetting(t.db, 'formatVersion', 1);
    await migrate(t.db, t.context.config);
    expect(await t.manager.page('/kpis/turnaround')).to.nested.include({
      'meta.stale': true,
      'data.length': 0,
    });
    await t.startWorker();
    expect(await turnaround())
      .to.deep.equal(before)
      .and.have.length.above(0);
  });

  it('cuts its days again when the zone changes', async () => {
    const first = `${monthAgo(260)}-01`;
    const last = addDays(first, -1);
    await t.import([finishedClaim('EDGE', { createdAt: `${last}T18:45:00Z` })]);
    const months = () =>
      t
        .caughtUp()
        .then(async () =>
          pluck(await t.manager.get(`/kpis/budget-vs-actual?groupBy=month&from=${last}&to=${first}`), 'key'),
        );
    expect(await months()).to.deep.equal([monthOf(first)]);
    await t.stopWorker();
    const inLondon = await startWorker(
      { ...t.context, config: { ...t.context.config, TIME_ZONE: 'Europe/London' } },
      t.env.REDIS_URL,
    );
    expect(await months().finally(inLondon.stop)).to.deep.equal([monthOf(last)]);
    await t.startWorker();
  });

  it('schedules the nightly rebuild again after Redis has lost it', async function () {
    needRedis(this);
    const redis = new Redis(t.env.REDIS_URL);
    const queue = new Queue(QUEUE_NAME, { connection: { url: t.env.REDIS_URL }, prefix: t.env.REDIS_PREFIX });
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
