import { expect } from 'chai';
import { Redis } from 'ioredis';
import { startWorker } from '../../jobs/worker.ts';
import { sourceFinder } from '../../src/http/reports/sources.ts';
import { ROUTES } from '../../src/http/routes.ts';
import { LIMITS } from '../../src/domain/limits.ts';
import { sendDueReportMail } from '../../src/services/reports/mail.ts';
import { skipMissedReports, startDueReport } from '../../src/services/reports/sendings.ts';
import { badFields, clientFor, eventually, pluck, refused } from '../support/client.ts';
import { useServiceWithMail } from '../support/mailbox.ts';
import { openClaim } from '../support/requests.ts';
import { DEALERS } from '../support/service.ts';

describe('scheduled reports', () => {
  const t = useServiceWithMail({ EMAIL_SIGN_IN: 'all' });
  const findSource = sourceFinder(ROUTES);
  const termsOf = (name, people, more) => ({
    name,
    source: '/kpis/budget-vs-actual',
    cron: '0 8 * * *',
    recipients: pluck(people, 'email'),
    ...more,
  });
  const schedule = (name, people, more, owner = people[0]) =>
    owner.post('/reports', termsOf(name, people, more));
  const pathOf = ({ reportId }) => `/reports/${reportId}`;
  const lastOf = async (report) => (await t.admin.get(pathOf(report))).lastSending;
  const fileOf = (person, name) => t.mailbox.of(person, name).at(-1).attachments[0].content.toString();
  const toldTo = async (person, name) =>
    pluck(
      await t.db.notifications
        .find({ userId: person.userId, type: 'REPORT_FAILED', title: new RegExp(name) })
        .lean(),
      'message',
    );

  // Most tests do the jobs' work themselves, at an instant of their choice, and so wait for no poll.
  const contextAt = (instant, settings) => ({
    ...t.context,
    now: () => new Date(instant ?? Date.now()),
    config: { ...t.context.config, ...settings },
  });
  const mail = (instant) => sendDueReportMail(contextAt(instant), findSource, new AbortController().signal);
  const start = async (instant, settings) => {
    while (await startDueReport(contextAt(instant, settings), findSource));
  };
  const sendNow = (report, owner = t.manager) => owner.post(`${pathOf(report)}/send`).then(() => mail());
  const runAt = (instant) => start(instant).then(() => mail(instant));
  const daysAfter = ({ nextRunAt }, days) => Date.parse(nextRunAt) + days * 86_400_000;

  before(async () => {
    await openClaim(t);
    await openClaim(t, { dealerCode: DEALERS.northern.dealerCode });
    await t.caughtUp();
    await t.stopWorker();
  });
  afterEach(async () => {
    t.at(null);
    for (const report of await t.admin.all('/reports?all=true')) await t.admin.delete(pathOf(report));
  });

  it('mail every export just as it is downloaded', async () => {
    const sources = await t.manager.get('/report-sources');
    expect(pluck(sources, 'source')).to.include.members([
      '/dealer-claims',
      '/kpis/ageing',
      '/journal',
      '/budgets',
    ]);
    expect(pluck(await t.stranger.get('/report-sources'), 'source')).not.to.include('/journal');
    for (const source of pluck(
      sources.filter(({ formats }) => formats.includes('csv')),
      'source',
    )) {
      const path = source.replace(':dealerCode', DEALERS.dealer.dealerCode);
      const { status, bytes } = await t.manager.call('get', source === '/journal' ? path : `${path}/export`);
      // An export that needs a parameter refuses here, and must refuse the report too.
      if (status !== 200) await refused(400, schedule(path, [t.manager], { source: path }));
      else {
        await sendNow(await schedule(`All of ${path}.`, [t.manager], { source: path }));
        expect(fileOf(t.manager, `All of ${path}.`), path).to.equal(bytes.toString());
      }
    }
  });

  it('refuse what could not be sent, and name the field', async () => {
    for (const [more, field] of [
      [{ source: '/users' }, 'source'],
      [{ source: '/payment-runs/x/bank-file' }, 'source'],
      [{ source: '/dealers/code/%/statement' }, 'source'],
      [{ source: '/dealers/code/RE-NO-1/statement' }, 'source'],
      [{ query: { colour: 'red' } }, 'query.colour'],
      [{ query: { groupBy: 'colour' } }, 'query.groupBy'],
      [{ query: { region: { $ne: 'x' } } }, 'query.region[$ne]'],
      [{ query: { region: [] } }, 'query.region'],
      [{ query: { from: '2026-02-01', to: '2026-01-01' } }, 'query.to'],
      [{ query: { from: '2026-02-01' }, period: 'LAST_WEEK' }, 'period'],
      [{ source: '/budgets', period: 'LAST_WEEK' }, 'period'],
      [{ format: 'pdf' }, 'format'],
      [{ cron: '*/5 * * * *' }, 'cron'],
      [{ recipients: [t.manager.email, t.dealer.email] }, 'recipients.1'],
      [{ recipients: ['someone@elsewhere.example'] }, 'recipients.0'],
    ])
      expect(await badFields(schedule('Bad', [t.manager], more)), JSON.stringify(more)).to.deep.equal([
        field,
      ]);
    await refused(403, schedule('Bad', [t.stranger]), 'ROLE_REQUIRED');
    expect(await t.admin.get('/reports?all=true')).to.deep.equal([]);
  });

  it('take several values of an own field, and warn of a report that is made twice', async () => {
    const template = await t.admin.get('/templates/DEALER_CLAIM');
    await t.admin.put('/templates/DEALER_CLAIM', {
      ...template,
      fields: [{ key: 'city', label: 'City', type: 'TEXT' }],
    });
    const warningsOf = async (name, city, person = t.manager) => {
      const terms = termsOf(name, [person], { source: '/dealer-claims', query: { field: { city } } });
      return (await t.manager.whole('post', '/reports', terms)).body.meta.warnings.join();
    };
    expect(await warningsOf('First', ['Pune', 'Goa'])).to.equal('');
    expect(await warningsOf('Narrower', 'Goa')).to.equal('');
    expect(await warningsOf('For another', 'Goa', t.admin)).to.equal('');
    expect(await warningsOf('Again', ['Goa', 'Pune'])).to.include('“First” already sends this');
  });

  it('give each recipient their own view at their present address, and tell the owner who got nothing', async () => {
    const north = await t.hire('north', { role: 'MANAGEMENT', regions: ['North'] });
    const leaver = await t.hire('leaver', { role: 'FINANCE' });
    const { body } = await t.manager.whole(
      'post',
      '/reports',
      termsOf('Spend', [t.manager, north, leaver, t.stranger], { period: 'YEAR_TO_DATE' }),
    );
    expect(body.meta.warnings.join()).to.include('Sunil Menon will get nothing');
    await t.admin.patch(`/users/${leaver.userId}`, { isActive: false });
    const moved = await t.admin.patch(`/users/${north.userId}`, { email: 'moved@maker.example' });
    // Pressed twice, it is sent once.
    await Promise.all([1, 2].map(() => t.manager.post(`${pathOf(body.data)}/send`)));
    await mail();
    expect(
      [t.manager, moved, north, leaver, t.stranger].map((each) => t.mailbox.of(each, 'Spend,').length),
    ).to.deep.equal([1, 1, 0, 0, 0]);
    expect(fileOf(t.manager, 'Spend,')).to.include('North').and.include('South');
    expect(fileOf(moved, 'Spend,')).to.include('North').and.not.include('South');
    expect((await lastOf(body.data)).status).to.equal('PARTLY_SENT');
    const told = await toldTo(t.manager, 'Spend');
    expect(told).to.have.length(1);
    expect(told[0])
      .to.include('leaver: This person has been deactivated')
      .and.include('Sunil Menon: Only these may read');
  });

  it('belong to their owner, keep editions, and are in the audit log', async () => {
    const auditor = await t.hire('auditor', { role: 'AUDITOR' });
    const query = { utilizedBudget: { gte: 0 }, region: ['North'], breached: false };
    const report = await schedule('Mine', [auditor], {
      source: '/dealer-claims/export',
      query,
      format: 'xlsx',
    });
    expect(report).to.deep.include({ source: '/dealer-claims', query, lastSending: null });
    const path = pathOf(report);
    await sendNow(report, auditor);
    expect(t.mailbox.of(auditor, 'Mine')[0].attachments[0].filename).to.equal('dealer-claims.xlsx');
    const edit = (person) => person.put(path, termsOf('Renamed', [auditor]), { 'if-match': report.etag });
    await refused(404, t.manager.get(path));
    await refused(403, t.manager.get('/reports?all=true'));
    await refused(403, edit(t.admin), 'NOT_YOUR_REPORT');
    await refused(403, auditor.delete(pathOf(await schedule('Theirs', [t.manager]))));
    expect((await edit(auditor)).nextRunAt).to.equal(report.nextRunAt);
    await refused(412, edit(auditor));
    await auditor.post(`${path}/send`);
    await t.admin.delete(path);
    await mail();
    expect(t.mailbox.of(auditor, 'Renamed')).to.deep.equal([]);
    const log = (await t.admin.get('/audit-log?subject=REPORT')).filter(
      ({ subjectId }) => subjectId === report.reportId,
    );
    expect(pluck(log, 'action')).to.deep.equal(['REMOVED', 'STARTED', 'CHANGED', 'STARTED', 'CREATED']);
  });

  it('hold no more than the API key that saved them may read', async () => {
    const { token } = await t.manager.post('/api-keys', {
      name: 'Job',
      permissions: ['reports.manage', 'requests.read'],
    });
    const key = clientFor(t.url, token);
    await refused(403, schedule('Keyed', [t.manager], {}, key), 'KEY_LIMITED');
    await refused(403, key.post(`${pathOf(await schedule('Unkeyed', [t.manager]))}/send`), 'KEY_LIMITED');
    await sendNow(await schedule('Keyed', [t.manager], { source: '/dealer-claims' }, key));
    expect(fileOf(t.manager, 'Keyed').trim().split('\n')).to.have.length(1);
  });

  it("stop when the owner loses the right or leaves, and go on as the successor's", async () => {
    const owner = await t.hire('owner', { role: 'FINANCE' });
    const report = await schedule('Orphan', [owner, t.finance]);
    await t.admin.patch(`/users/${owner.userId}`, { role: 'USER' });
    for (const day of [0, 1]) await runAt(daysAfter(report, day));
    expect(await toldTo(owner, 'Orphan')).to.have.length(1);
    await t.admin.patch(`/users/${owner.userId}`, { isActive: false });
    await runAt(daysAfter(report, 2));
    expect((await toldTo(t.admin, 'Orphan')).join()).to.include('deactivated');
    expect([(await lastOf(report)).status, t.mailbox.of(t.finance, 'Orphan').length]).to.deep.equal([
      'FAILED',
      0,
    ]);
    await t.admin.post('/handovers', { fromEmail: owner.email, toEmail: t.manager.email, reason: 'Left' });
    await runAt(daysAfter(report, 3));
    expect(await t.manager.get(pathOf(report))).to.deep.nested.include({
      recipients: [t.manager.email, t.finance.email],
      'lastSending.status': 'SENT',
    });
  });

  it('tell the owner of no mail server, a failing one and a file too large, and let no mail pile up', async () => {
    const report = await schedule('Troubled', [t.manager]);
    await start(daysAfter(report, 0), { SMTP_URL: undefined });
    expect((await lastOf(report)).problem).to.include('SMTP_URL');
    t.mailbox.answers[t.manager.email] = 451;
    for (const day of [1, 1.01, 1.02]) await runAt(daysAfter(report, day));
    expect(await lastOf(report)).to.nested.include({ status: 'SENDING', 'mails[0].status': 'PENDING' });
    delete t.mailbox.answers[t.manager.email];
    await runAt(daysAfter(report, 2));
    expect(t.mailbox.of(t.manager, 'Troubled')).to.have.length(1);
    const { reportBytes } = LIMITS;
    LIMITS.reportBytes = 10;
    await sendNow(report).finally(() => (LIMITS.reportBytes = reportBytes));
    expect((await lastOf(report)).status).to.equal('FAILED');
    const told = await toldTo(t.manager, 'Troubled');
    expect(told).to.have.length(3);
    for (const words of ['SMTP_URL', 'tried again', 'too large to mail'])
      expect(told.join()).to.include(words);
  });

  it('keep to their limits', async () => {
    const report = await schedule('Often', [t.boss], { source: '/dealer-claims' });
    for (let times = 0; times < LIMITS.reportRequestsInHour; times++) await sendNow(report, t.boss);
    await refused(409, sendNow(report, t.boss), 'LIMIT_REACHED');
    const another = () => schedule('Many', [t.boss], { source: '/dealer-claims' });
    for (let made = 1; made < LIMITS.reportsOfUser; made++) await another();
    await refused(409, another(), 'LIMIT_REACHED');
  });

  it('send nothing that fell due before a restore', async () => {
    const [missed, waiting] = [
      await schedule('Missed', [t.finance]),
      await schedule('Waiting', [t.finance], { cron: '0 8 29 2 *' }),
    ];
    await t.finance.post(`${pathOf(waiting)}/send`);
    const restoredAt = daysAfter(missed, 0.5);
    await skipMissedReports(contextAt(restoredAt));
    await runAt(restoredAt);
    for (const report of [missed, waiting]) {
      expect((await lastOf(report)).problem).to.include('restored');
      expect(t.mailbox.of(t.finance, report.name)).to.deep.equal([]);
    }
  });

  it('make up for downtime with one mail, with several workers and an emptied Redis, and say what is stale', async () => {
    t.at('2026-01-15');
    const report = await schedule('Monthly', [t.finance], { cron: '30 0 1 * *', period: 'LAST_MONTH' });
    t.at(null);
    await openClaim(t);
    await sendNow(report, t.finance);
    expect(t.mailbox.of(t.finance, 'Monthly')[0].text).to.include('may lack changes');

    await t.startWorker();
    const second = await startWorker(t.context, t.env.REDIS_URL);
    try {
      const nextRunOf = async () => (await t.db.reports.findById(report.reportId).lean()).nextRunAt;
      await t.mailbox.waitFor(t.finance, 'makes up for all the times');
      if (t.env.REDIS_URL) {
        const redis = new Redis(t.env.REDIS_URL);
        await redis
          .del(await redis.keys(`${t.context.config.REDIS_PREFIX}*`))
          .finally(() => redis.disconnect());
      }
      // In the company's zone the month has just begun, and in UTC it has not.
      const due = await nextRunOf();
      t.at(due);
      const lastDay = due.toISOString().slice(0, 10);
      await Promise.all([start(due), start(due)]);
      await eventually(async () =>
        expect(
          await t.db.deliveries.countDocuments({ reportId: report.reportId, status: 'DELIVERED' }),
        ).to.equal(3),
      );
      expect(await t.db.deliveries.countDocuments({ reportId: report.reportId })).to.equal(3);
      const mails = t.mailbox.of(t.finance, 'Monthly,');
      expect(mails).to.have.length(3);
      expect(mails[2].subject).to.match(
        new RegExp(`to ${Number(lastDay.slice(8))} \\w+ ${lastDay.slice(0, 4)}$`),
      );
      expect(mails[2].text).not.to.include('makes up');
    } finally {
      await second.stop();
    }
  });

  it('hold up no other mail while the mail server hangs on them', async () => {
    let release;
    const report = await schedule('Stuck', [t.asha, t.lead, t.boss, t.extra], { source: '/dealer-claims' });
    const stuck = () => t.mailbox.mails.filter(({ subject }) => subject === 'Stuck');
    t.mailbox.hold = new Promise((resolve) => (release = resolve));
    try {
      await t.asha.post(`${pathOf(report)}/send`);
      await eventually(() => expect(stuck()).to.have.length(3));
      t.mailbox.hold = null;
      const headers = { 'content-type': 'application/json' };
      await fetch(`${t.url}/auth/email-link`, {
        method: 'POST',
        headers,
        body: JSON.stringify({ email: t.stranger.email }),
      });
      await openClaim(t, { title: 'Meanwhile' });
      await t.mailbox.waitFor(t.stranger, 'sign-in');
      await t.mailbox.waitFor(t.dealer, 'Meanwhile');
      expect(stuck()).to.have.length(3);
    } finally {
      release();
    }
    await eventually(async () => expect((await lastOf(report)).status).to.equal('SENT'));
    expect(stuck()).to.have.length(4);
  });
});
