import { spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { MongoClient } from 'mongodb';
import { findMongod } from '../../src/platform/embedded/binaries.ts';
import { platformArguments } from '../../src/platform/embedded/mongod.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { eventually } from '../support/client.ts';
import { claimflow, scratchFolder } from '../support/commands.ts';
import { useServiceWithMail } from '../support/mailbox.ts';
import { restartable } from '../support/replica-set.ts';
import { startVendorProvider } from '../support/vendor-provider.ts';

describe('claimflow doctor', () => {
  const t = useServiceWithMail({ MAIL_FROM: 'claims@maker.example' });
  let vendor;
  before(async () => (vendor = await startVendorProvider()));
  after(() => vendor.stop());
  async function doctor(settings) {
    const { code, stdout } = await claimflow(['doctor', '--json'], {
      ...t.env,
      ...vendor.settings,
      OIDC_KNOWN_USERS_ONLY: 'true',
      PUBLIC_URL: t.url,
      ...settings,
    });
    return {
      code,
      ...Object.fromEntries(
        JSON.parse(stdout).map(({ service, status, detail }) => [service, `${status}: ${detail}`]),
      ),
    };
  }

  it('passes a sound installation', async () => {
    const found = await doctor();
    expect(found.code).to.equal(0);
    for (const service of ['MongoDB', 'Workers', 'Mail', 'Single sign-on', 'Public address'])
      expect(found[service]).to.match(/^ok/);
  });

  it('names every service that is wrong, in one run', async () => {
    const nowhere = `127.0.0.1:${await freePort()}`;
    const found = await doctor({
      REDIS_URL: `redis://${nowhere}`,
      SMTP_URL: `smtp://${nowhere}`,
      LLM_BASE_URL: `http://${nowhere}`,
      LLM_MODEL: 'any',
      OIDC_CLIENT_SECRET: 'wrong',
    });
    expect(found.code).to.equal(1);
    for (const service of ['Redis', 'Mail']) expect(found[service]).to.match(/^failed.*ECONNREFUSED/);
    expect(found['Language model']).to.match(/^failed/);
    expect(found['Single sign-on']).to.match(/^failed.*OIDC_CLIENT_SECRET.*invalid_client/);
  });
});

describe('a MongoDB user who may only read', () => {
  let mongod, client;
  after(async () => {
    await client?.close();
    await mongod?.stop();
  });

  it('can back up and verify, and is told why it can do no more', async () => {
    const folder = scratchFolder();
    const port = await freePort();
    const keyFile = join(folder, 'key');
    writeFileSync(keyFile, 'invented', { mode: 0o600 });
    mkdirSync(join(folder, 'db'));
    const { path } = await findMongod(undefined, () => undefined);
    const args = [
      '--replSet',
      'locked',
      '--keyFile',
      keyFile,
      '--port',
      String(port),
      '--dbpath',
      join(folder, 'db'),
      ...platformArguments(),
    ];
    mongod = restartable(() => spawn(path, args, { stdio: 'ignore' })).start();
    const uriOf = (login) =>
      `mongodb://${login}127.0.0.1:${port}/claimflow?directConnection=true&authSource=admin`;
    const as = (user) => ({ DATA_DIR: folder, MONGODB_URI: uriOf(`${user}:secret@`) });
    client = new MongoClient(`mongodb://127.0.0.1:${port}/?directConnection=true`);
    await client
      .db('admin')
      .command({ replSetInitiate: { _id: 'locked', members: [{ _id: 0, host: `127.0.0.1:${port}` }] } });
    await eventually(() =>
      client.db('admin').command({ createUser: 'owner', pwd: 'secret', roles: ['root'] }),
    );
    await client.close();
    client = new MongoClient(as('owner').MONGODB_URI);
    await client
      .db('admin')
      .command({ createUser: 'reader', pwd: 'secret', roles: [{ role: 'read', db: 'claimflow' }] });
    expect((await claimflow(['seed-dealers'], as('owner'))).code).to.equal(0);
    for (const command of [['backup', join(folder, 'backup')], ['verify']])
      expect(await claimflow(command, as('reader')), command[0]).to.include({ code: 0 });
    expect((await claimflow(['migrate'], as('reader'))).stderr).to.include('may not do this');
  });
});
