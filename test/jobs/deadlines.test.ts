import { expect } from 'chai';
import { Redis } from 'ioredis';
import { hasAlertsDue } from '../../src/services/workflows/deadlines.ts';
import { badFields, eventually, pluck } from '../support/client.ts';
import { claimAt, openRequest } from '../support/requests.ts';
import { needRedis } from '../support/servers.ts';
import { useService } from '../support/service.ts';

describe('deadlines', () => {
  const t = useService();

  /** Moves the clock, in India's time, and lets the worker catch up. */
  async function at(local) {
    t.at(`${local}+05:30`);
    await eventually(async () => expect(await hasAlertsDue(t.context)).to.equal(false));
    await t.caughtUp();
  }
  const alertsOn = async (request) =>
    (await request.trail())
      .filter(({ type }) => type.startsWith('TAT_'))
      .map(({ level, details }) => `${level.levelName} ${details.percent}`);
  const heardBy = async (person, request) =>
    pluck(
      (await person.all('/notifications')).filter(({ requestId }) => requestId === request.requestId),
      'type',
    ).reverse();

  it('remind at 50% and 75%, then breach and escalate, once each', async () => {
    await at('2027-01-04T14:00');
    const request = await openRequest(t, [{ email: t.lead.email, tatHours: 16, escalate: true }]);
    await at('2027-01-05T12:59');
    expect(await alertsOn(request)).to.deep.equal([]);
    await at('2027-01-05T13:00');
    expect(await request.level()).to.include({
      hoursUsed: 8,
      dueAt: '2027-01-06T06:30:00.000Z',
      breached: false,
    });
    expect(await t.lead.get('/workflows?breached=true')).to.deep.equal([]);
    await at('2027-01-06T12:00');
    await at('2027-01-08T12:00');
    expect(await heardBy(t.lead, request)).to.deep.equal([
      'TASK_ASSIGNED',
      'TAT_REMINDER',
      'TAT_REMINDER',
      'TAT_BREACHED',
    ]);
    expect(await heardBy(t.boss, request)).to.deep.equal(['TAT_BREACHED']);
    expect(pluck(await t.boss.get('/workflows?breached=true'), 'requestId')).to.deep.equal([
      request.requestId,
    ]);
    await request.approve();
  });

  it('follow a return: only the reopened level is live, and a new round starts afresh', async () => {
    await at('2027-02-01T09:00');
    const claim = await claimAt(t, 3);
    await at('2027-02-02T14:00');
    await claim.reject();
    await at('2027-02-12T09:00');
    expect(await alertsOn(claim)).to.deep.equal([
      'Lead Approval 50',
      'Dealer Proposal 50',
      'Dealer Proposal 75',
      'Dealer Proposal 100',
    ]);
    expect(pluck(await t.manager.get('/dealer-claims?breached=true'), 'requestId')).to.deep.equal([
      claim.requestId,
    ]);
    await claim.propose(100);
    await claim.approve();
    expect(await t.manager.get('/dealer-claims?breached=true')).to.deep.equal([]);
    await at('2027-02-15T13:30');
    expect((await alertsOn(claim)).slice(4)).to.deep.equal(['Lead Approval 50']);
    await t.asha.post(`${claim.path}/cancel`, { reason: 'Done' });
  });

  it('stay breached, as in the KPI, when a level that was due at closing time ends that evening', async () => {
    await at('2027-02-22T09:00');
    const open = () => openRequest(t, [{ email: t.extra.email, levelName: 'Evening', tatHours: 9 }]);
    const timely = await open();
    const late = await open();
    const cancelled = await open();
    await at('2027-02-22T17:59');
    await timely.approve();
    await at('2027-02-22T21:00');
    await late.approve();
    await t.asha.post(`${cancelled.path}/cancel`, { reason: 'Too late' });
    await at('2027-02-24T12:00');
    const levels = await Promise.all([timely, late, cancelled].map((request) => request.level(1)));
    expect(pluck(levels, 'breached')).to.deep.equal([false, true, true]);
    const rows = await t.manager.get('/kpis/turnaround?groupBy=level');
    expect(rows.find(({ key }) => key === 'Evening')).to.include({ decisions: 2, breached: 1 });
  });

  it('still fire after the worker was down and Redis lost its data', async function () {
    needRedis(this);
    await at('2027-03-01T09:00');
    const request = await openRequest(t, ['lead'], { priority: 'EXPRESS' });
    await t.stopWorker();
    const redis = new Redis(t.env.REDIS_URL);
    await redis.del(await redis.keys(`${t.env.REDIS_PREFIX}:*`));
    await redis.quit();
    t.at('2027-03-02T03:00+05:30');
    await t.startWorker();
    await eventually(async () =>
      expect(await alertsOn(request)).to.deep.equal(['Level 1 50', 'Level 1 75', 'Level 1 100']),
    );
    await request.approve();
  });

  it('go by the calendar, which must hold working time', async () => {
    const hours = await t.asha.get('/calendar');
    expect(await badFields(t.admin.put('/calendar', { ...hours, timeZone: 'UTC' }))).to.deep.equal([
      'timeZone',
    ]);
    expect(
      await badFields(t.admin.put('/calendar', { ...hours, start: '10:00', end: '00:00' })),
    ).to.deep.equal(['end']);
    expect(await badFields(t.admin.put('/calendar', { ...hours, workingDays: [] }))).to.deep.equal([
      'workingDays',
    ]);
    await t.admin.put('/calendar', { ...hours, holidays: [{ date: '2028-01-26', name: 'Republic Day' }] });

    await at('2028-01-25T17:00');
    const requests = await Promise.all(
      Array.from({ length: 10 }, () =>
        openRequest(t, [{ email: t.extra.email, levelName: 'Check', tatHours: 4 }]),
      ),
    );
    for (const [index, request] of requests.entries()) {
      await at(index < 8 ? '2028-01-27T10:00' : `2028-01-27T${index === 8 ? 11 : 17}:00`);
      await request.approve();
    }
    await t.caughtUp();
    const figures = { decisions: 10, meanHours: 2.8, p90Hours: 3, breached: 1 };
    for (const [groupBy, key] of [
      ['level', 'Check'],
      ['approver', t.extra.email],
      ['templateType', 'CUSTOM'],
    ]) {
      const rows = await t.manager.get(`/kpis/turnaround?groupBy=${groupBy}&from=2028-01-01`);
      expect(rows).to.have.length(1);
      expect(rows[0]).to.include({ key, ...figures });
    }
  });
});
