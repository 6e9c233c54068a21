import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { MongoInstance } from 'mongodb-memory-server-core';
import { findMongod } from '../../src/platform/embedded/binaries.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { clientFor, eventually, pluck } from '../support/client.ts';
import { claimflow, launch, scratchFile, scratchFolder, untilReady } from '../support/commands.ts';
import { needRedis, newInstallation } from '../support/servers.ts';
import { browserAfter, postJson } from '../support/sessions.ts';

describe('the service as a process', () => {
  const running = [];
  afterEach(() => Promise.all(running.splice(0).map((run) => run.stop())));

  async function start(command, settings) {
    const url = `http://127.0.0.1:${settings.PORT}`;
    running.push(launch([command], settings));
    await untilReady(url);
    return Object.assign(running.at(-1), { url });
  }
  const tokenFor = async (email, settings) => (await claimflow(['token', email], settings)).stdout.trim();

  it('keeps its data through Ctrl-C and kill -9, of itself and of its MongoDB', async () => {
    const settings = { DATA_DIR: scratchFolder(), PORT: String(await freePort()) };
    const admin = clientFor(
      `http://127.0.0.1:${settings.PORT}`,
      await tokenFor('admin@example.com', settings),
    );
    const killMongod = () =>
      process.kill(
        parseInt(readFileSync(join(settings.DATA_DIR, 'mongodb', 'mongod.lock'), 'utf8')),
        'SIGKILL',
      );

    let service = await start('start', settings);
    await admin.post('/users', { email: 'one@maker.example', displayName: 'One' });
    await service.stop('SIGKILL');
    service = await start('start', settings);
    await admin.post('/users', { email: 'two@maker.example', displayName: 'Two' });
    expect(await tokenFor('two@maker.example', settings)).to.match(/^[\w-]+\.[\w-]+\.[\w-]+$/);
    killMongod();
    await eventually(() => admin.get('/me'));
    expect((await service.stop('SIGINT')).code).to.equal(0);

    // As when a folder is moved to a machine on which its port is taken.
    const record = join(settings.DATA_DIR, 'servers.json');
    writeFileSync(
      record,
      JSON.stringify({ ...JSON.parse(readFileSync(record, 'utf8')), mongodbPort: Number(settings.PORT) }),
    );
    service = await start('start', settings);
    expect(pluck(await admin.get('/users'), 'displayName')).to.deep.equal(['Administrator', 'One', 'Two']);
    // This company has no dealers and no GSTIN, and is asked for neither.
    const { stdout: diagnosis } = await claimflow(['doctor'], settings);
    expect(diagnosis)
      .to.include('Workers')
      .and.match(/^untried +Redis/m)
      .and.not.match(/GST|TDS|tax|bank|payment|dealer/i);
    expect((await claimflow(['start'], settings)).stderr)
      .to.include(`Port ${settings.PORT}`)
      .and.include('set PORT');
    expect((await service.stop()).stdout)
      .to.include('"path":"/api/v1/users"')
      .and.include('"requestId"')
      .and.not.include(admin.token);
  });

  it('answers a request in flight before it exits on SIGTERM, and waits for no unused connection', async function () {
    needRedis(this);
    const settings = { ...newInstallation(), PORT: String(await freePort()) };
    const [service, token] = await Promise.all([
      start('serve', settings),
      tokenFor('admin@example.com', settings),
    ]);
    const headers = {
      authorization: `Bearer ${token}`,
      'content-type': 'application/json',
      expect: '100-continue',
    };
    await once(connect(Number(settings.PORT), '127.0.0.1').resume(), 'connect');
    const sending = request(`${service.url}/api/v1/users`, { method: 'POST', headers });
    await once(sending, 'continue');
    service.child.kill();
    await eventually(() => expect(service.stdout).to.include('Stopping'));
    const [response] = await once(
      sending.end('{"email":"late@maker.example","displayName":"Late"}'),
      'response',
    );
    expect([response.resume().statusCode, (await service.ended).code]).to.deep.equal([201, 0]);
  });

  it('runs the demo on 1 April, after a start that was killed, with something waiting for each person', async () => {
    const firstOfApril = scratchFile(
      `const shift = Date.UTC(new Date().getUTCFullYear() + 1, 2, 31, 19) - Date.now();
      const RealDate = Date;
      const now = () => RealDate.now() + shift;
      globalThis.Date = new Proxy(RealDate, {
        construct: (target, given) => new target(...(given.length > 0 ? given : [now()])),
        get: (target, name) => (name === 'now' ? now : target[name]),
      });`,
      'first-of-april.mjs',
    );
    const settings = {
      DATA_DIR: scratchFolder(),
      PORT: String(await freePort()),
      NODE_OPTIONS: `--import=${pathToFileURL(firstOfApril)}`,
      RECEIPT_READERS: '0',
    };
    const killed = launch(['demo'], settings);
    running.push(killed);
    await eventually(() => expect(killed.stderr).to.include('Playing'), 55_000);
    await killed.stop('SIGKILL');

    const demo = await start('demo', settings);
    await eventually(() => expect(demo.stdout).to.include('For a new link'));
    expect(demo.stderr).to.include('begins again');
    const clientWith = (name) => clientFor(demo.url, new RegExp(`${name}=(\\S+)`).exec(demo.stdout)[1]);
    const commands = [...demo.stdout.matchAll(/Bearer \$(\w+)" '\S+\/api\/v1([^']+)'/g)];
    expect(commands).to.have.length(3);
    for (const [, secret, path] of commands)
      await eventually(async () => expect((await clientWith(secret).get(path)).length).to.be.above(2));

    const links = [...demo.stdout.matchAll(/The (.+), \S+\n {2}\S+#\/sign-in\?code=(\S+)/g)];
    expect(links).to.have.length(11);
    for (const [, part, code] of links) {
      const person = browserAfter(demo.url, await postJson(`${demo.url}/auth/session`, { code }));
      expect(await person.get(part === 'auditor' ? '/summaries/shared' : '/tasks'), part).not.to.have.length(
        0,
      );
    }

    const manager = clientWith('TOKEN');
    const kindsIn = async (path, field) => [...new Set(pluck(await manager.get(path), field))];
    expect((await manager.get('/periods')).closedThrough).to.match(/-02-2[89]$/);
    expect(await manager.get('/payment-runs')).to.have.length(5);
    expect(await manager.get('/recoveries')).to.have.length(2);
    expect(await kindsIn('/registers/invoices?limit=100', 'billToGstin')).to.have.length(3);
    expect(await kindsIn('/gst-returns/matches?limit=100', 'status')).to.include.members([
      'MATCHED',
      'DIFFERS',
      'NOT_IN_RETURN',
      'NOT_IN_BOOKS',
    ]);
    expect((await claimflow(['verify'], settings)).stdout).to.include(' 0 faults');
  });

  it('never clears a stopped demo that was put to real use', async () => {
    const settings = { DATA_DIR: scratchFolder(), PORT: String(await freePort()) };
    const killed = launch(['demo'], settings);
    running.push(killed);
    await eventually(() => expect(killed.stderr).to.include('Playing'), 55_000);
    await killed.stop('SIGKILL');
    await claimflow(['seed-staff', scratchFile('email,name\nnina@example.org,Nina', 'staff.csv')], settings);
    const { code, stderr } = await claimflow(['demo'], settings);
    expect(stderr).to.include("not the demo's");
    expect(code).to.equal(1);
  });

  it('names every bad setting', async () => {
    const { code, stderr } = await claimflow(['start'], {
      PORT: 'eighty',
      TIME_ZONE: 'Mars/Olympus',
      COMPANY_GSTIN: '27AAPFU0939F1ZW',
      OIDC_ISSUER: 'http://idp.example',
      JWT_SECRET: 'short',
    });
    expect(code).to.equal(1);
    for (const name of [
      'PORT',
      'TIME_ZONE',
      'COMPANY_GSTIN',
      'OIDC_ISSUER must use https',
      'OIDC_ISSUER needs',
      'JWT_SECRET',
    ])
      expect(stderr).to.include(`  ${name}`);
  });

  it('says what to do about a standalone MongoDB', async () => {
    const { path, version } = await findMongod(undefined, () => undefined);
    const port = await freePort();
    const standalone = await MongoInstance.create({
      binary: { systemBinary: path, version },
      instance: { port, dbPath: scratchFolder(), ip: '127.0.0.1', storageEngine: 'wiredTiger' },
    });
    const { code, stderr } = await claimflow(['migrate'], {
      DATA_DIR: scratchFolder(),
      MONGODB_URI: `mongodb://127.0.0.1:${port}`,
    }).finally(() => standalone.stop());
    expect(code).to.equal(1);
    expect(stderr).to.include('standalone').and.include('--replSet');
  });
});
