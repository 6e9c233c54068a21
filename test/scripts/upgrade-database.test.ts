import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { MongoClient } from 'mongodb';
import { findMongodOfRelease } from '../../src/platform/embedded/binaries.ts';
import {
  finishUpgrade,
  mongoFolder,
  readRecord,
  writeRecord,
} from '../../src/platform/embedded/data-folder.ts';
import { startMongod } from '../../src/platform/embedded/mongod.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { digestOfBackup } from '../support/backups.ts';
import { eventually } from '../support/client.ts';
import { claimflow, launch, scratchFile, scratchFolder } from '../support/commands.ts';
import { skipBecause } from '../support/servers.ts';

describe('a folder that MongoDB 6.0 made', function () {
  this.timeout(300_000);
  let original;

  before(async function () {
    const old = await findMongodOfRelease('6.0', console.error).catch(() => null);
    if (!old) skipBecause(this, 'no MongoDB 6.0 was found');
    original = scratchFolder();
    const demo = launch(['demo'], {
      DATA_DIR: original,
      MONGOD_BINARY: old.path,
      RECEIPT_READERS: '0',
      PORT: String(await freePort()),
    });
    await eventually(() => expect(demo.stdout, demo.stderr).to.include('For a new link'), 60_000);
    expect((await claimflow(['upgrade-database'], { DATA_DIR: original })).stderr).to.include(
      'Stop it first',
    );
    await demo.stop();
  });

  function aCopy() {
    const DATA_DIR = scratchFolder();
    cpSync(original, DATA_DIR, { recursive: true });
    return { DATA_DIR, MONGOD_BINARY: '' };
  }

  async function backupOf(settings) {
    const file = join(scratchFolder(), 'backup');
    const { code, stderr } = await claimflow(['backup', file], settings);
    expect(code, stderr).to.equal(0);
    return { digest: await digestOfBackup(file), stderr };
  }

  it('opens on 6.0 after a killed upgrade, and holds the same data on 8.0 after a finished one', async () => {
    const settings = aCopy();
    const killed = launch(['upgrade-database'], settings);
    await eventually(() => expect(killed.stderr).to.include('Copying'), 120_000);
    await killed.stop('SIGKILL');
    const before = await backupOf(settings);
    expect(before.stderr).to.include('Using MongoDB 6.0').and.include('upgrade-database');

    const { code, stdout, stderr } = await claimflow(['upgrade-database'], settings);
    expect(code, stderr).to.equal(0);
    expect(stdout).to.include(' 0 faults').and.include('moved from MongoDB 6.0 to 8.0');
    const after = await backupOf(settings);
    expect(after.stderr).to.include('Using MongoDB 8.0');
    expect(after.digest).to.equal(before.digest);
    expect(readdirSync(settings.DATA_DIR)).not.to.include('upgraded-mongodb');
    expect((await claimflow(['upgrade-database'], settings)).stdout).to.include('already uses MongoDB 8.0');
  });

  it('keeps its old files if the copy does not pass verify', async () => {
    const settings = aCopy();
    const server = await startMongod(
      await findMongodOfRelease('6.0', () => undefined),
      mongoFolder(settings.DATA_DIR),
      await freePort(),
    );
    const client = new MongoClient(server.url);
    await client.db().collection('activities').deleteOne({ sequence: 2 });
    await client.close();
    await server.stop();

    const { code, stdout } = await claimflow(['upgrade-database'], settings);
    expect([code, stdout.includes('activity 2 is missing')]).to.deep.equal([1, true]);
    expect((await backupOf(settings)).stderr).to.include('Using MongoDB 6.0');
    expect(readdirSync(settings.DATA_DIR)).not.to.include('upgraded-mongodb');
  });
});

describe('an upgrade that was killed after it was committed', () => {
  for (const [when, folders] of [
    ['before the old files were removed', { mongodb: 'old', 'upgraded-mongodb': 'new' }],
    ['before the copy was renamed', { 'upgraded-mongodb': 'new' }],
    ['after the copy was renamed', { mongodb: 'new' }],
  ]) {
    it(`is finished by the next start, ${when}`, async () => {
      const folder = scratchFolder();
      for (const [name, content] of Object.entries(folders))
        cpSync(scratchFile(content), join(folder, name, 'data'));
      await writeRecord(folder, { mongodbRelease: '8.0', isCopyVerified: true });
      await finishUpgrade(folder);
      expect(readdirSync(folder)).to.have.members(['mongodb', 'servers.json']);
      expect(readFileSync(join(folder, 'mongodb', 'data'), 'utf8')).to.equal('new');
      expect(await readRecord(folder)).to.deep.equal({ mongodbRelease: '8.0' });
    });
  }
});
