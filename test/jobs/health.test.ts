import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { diagnoseInstallation } from '../../src/services/installation/doctor.ts';
import { eventually } from '../support/client.ts';
import { launch } from '../support/commands.ts';
import { finishedClaim, openClaim } from '../support/requests.ts';
import { needRedis } from '../support/servers.ts';
import { useService } from '../support/service.ts';

describe('the health of the jobs', () => {
  const t = useService({ METRICS_TOKEN: 'an-invented-scrape-token', KPI_REST_MS: '0' });
  const scrape = (url = t.url) =>
    fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${t.env.METRICS_TOKEN}` } });
  const gauge = async (name) =>
    Number(
      (await (await scrape()).text())
        .split('\n')
        .find((line) => line.startsWith(`${name} `))
        .split(' ')[1],
    );
  const workers = async () => {
    const { status, detail } = (await diagnoseInstallation(t.context)).find(
      ({ service }) => service === 'Workers',
    );
    return `${status}: ${detail}`;
  };
  const kpiJob = async () => (await t.admin.get('/jobs')).find(({ name }) => name === 'refresh-kpis');
  const refuseRollups = (validator) =>
    t.db.database.command({ collMod: t.db.driver.rollups.collectionName, validator });

  it("shows one month's failing KPIs everywhere while other months go on, and tells the admins once", async () => {
    await refuseRollups({ _id: { $not: /2025-07/ } });
    try {
      await t.import([finishedClaim('OLD-1')]);
      const importedBy = new Date();
      await eventually(async () => expect(await kpiJob()).to.include({ isFailing: true }));
      await openClaim(t);
      await eventually(async () => expect(await t.admin.get('/kpis/pipeline')).to.have.length(1));

      const waited = (Date.now() - importedBy.getTime()) / 1000;
      expect(await gauge('claimflow_kpi_age_seconds')).to.be.at.least(waited);
      expect(await gauge('claimflow_job_failing{name="refresh-kpis"}')).to.equal(1);
      const { meta } = await t.admin.page('/kpis/pipeline');
      expect(new Date(meta.computedAt)).to.be.at.most(importedBy);
      const { headers } = await t.admin.whole('get', '/kpis/pipeline/export');
      expect(Object.fromEntries(headers)).to.include({
        'kpi-stale': 'true',
        'kpi-computed-at': meta.computedAt,
      });
      const timeInIndia = new Date(Date.parse(meta.computedAt) + 5.5 * 3_600_000).toISOString().slice(11, 16);
      expect(headers.get('warning')).to.include('not counted yet').and.include(`, ${timeInIndia} is counted`);
      expect(await workers()).to.match(/^failed: The job refresh-kpis keeps failing: .*validation/);
    } finally {
      await refuseRollups({});
    }
    await t.caughtUp();
    await eventually(async () => expect(await workers()).to.match(/^ok/));
    expect(await gauge('claimflow_kpi_age_seconds')).to.equal(0);
    expect((await t.admin.whole('get', '/kpis/pipeline/export')).headers.get('kpi-stale')).to.equal('false');
    const told = (await t.admin.all('/notifications')).filter(({ type }) => type === 'JOB_FAILING');
    expect(told.map(({ message }) => message.split('.')[0])).to.deep.equal([
      'Counting the KPIs keeps failing',
    ]);
  });

  it('warns when the only worker has stopped, and counts a worker that serves its own metrics', async function () {
    needRedis(this);
    await t.stopWorker();
    await eventually(async () => expect(await workers()).to.match(/^warning: No worker is alive/));
    expect(await gauge('claimflow_workers')).to.equal(0);
    await openClaim(t);

    const port = await freePort();
    const worker = launch(['worker', '--health-port', String(port)], t.env);
    try {
      await t.caughtUp();
      await eventually(async () => {
        expect((await t.admin.page('/jobs')).meta).to.deep.equal({ workersAlive: 1 });
        expect(await (await scrape(`http://127.0.0.1:${port}`)).text()).to.include(
          'claimflow_job_duration_seconds_count{name="refresh-kpis",outcome="success"}',
        );
      });
      expect((await fetch(`http://127.0.0.1:${port}/metrics`)).status).to.equal(401);
    } finally {
      await worker.stop();
    }
  });

  it('has every metric that the alert rules name', async () => {
    const served = await (await scrape()).text();
    const names = readFileSync('docs/alerts.yml', 'utf8').match(/claimflow_\w+/g);
    expect(names.filter((name) => !served.includes(`# TYPE ${name} `))).to.deep.equal([]);
  });
});
