import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { findMongod } from '../../src/platform/embedded/binaries.ts';
import { programsOnPath } from '../../src/platform/embedded/cache.ts';
import { platformArguments } from '../../src/platform/embedded/mongod.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { clientFor, eventually } from '../support/client.ts';
import { claimflow, launch, scratchFile, scratchFolder } from '../support/commands.ts';
import { runFolder, skipBecause } from '../support/servers.ts';

const quiet = () => undefined;

/** A script that answers `--version` as that server would. Finding a server runs nothing else. */
function writeProgram(path, version) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\necho "${version}"\n`, { mode: 0o755 });
}

describe('finding a server', () => {
  const NAMES = ['PATH', 'XDG_CACHE_HOME', 'MONGOD_BINARY', 'REDIS_BINARY', 'MONGOMS_RUNTIME_DOWNLOAD'];
  let saved, bin, cache, notes;
  beforeEach(function () {
    if (process.platform === 'win32') skipBecause(this, 'it uses shell scripts');
    saved = NAMES.map((name) => [name, process.env[name]]);
    bin = scratchFolder();
    cache = scratchFolder();
    notes = [];
    for (const name of NAMES) delete process.env[name];
    Object.assign(process.env, { PATH: bin, XDG_CACHE_HOME: cache, MONGOMS_RUNTIME_DOWNLOAD: 'false' });
  });
  afterEach(() => {
    for (const [name, value] of saved ?? []) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  });
  const versionFound = async (release) => (await findMongod(release, (note) => notes.push(note))).version;

  it('prefers the setting, PATH, the cache and conda-forge, in that order, to a wheel', async () => {
    writeProgram(join(cache, 'claimflow', 'mongod-6.0'), 'db version v6.0.5');
    expect(await versionFound()).to.equal('6.0.5');
    expect(notes.join()).to.include("third party's copy").and.include('upgrade-database');

    // This stands in for mamba: it records its arguments, and puts a program into the new environment.
    writeProgram(join(bin, 'installed'), 'db version v8.0.1');
    writeFileSync(
      join(bin, 'mamba'),
      `#!/bin/sh\necho "$@" >> ${bin}/calls\n/bin/mkdir -p "$5/bin" && /bin/cp ${bin}/installed "$5/bin/mongod"\n`,
      { mode: 0o755 },
    );
    expect([await versionFound(), await versionFound()]).to.deep.equal(['8.0.1', '8.0.1']);
    expect(readFileSync(join(bin, 'calls'), 'utf8')).to.match(
      /^create .* --override-channels --channel conda-forge mongodb=8.0\n$/,
    );
    expect(notes.at(-1)).to.equal('Using MongoDB 8.0.1 from the cache.');

    writeProgram(join(bin, 'mongod'), 'db version v8.0.2');
    expect(await versionFound()).to.equal('8.0.2');
    writeProgram((process.env.MONGOD_BINARY = join(bin, 'named')), 'db version v8.0.3');
    expect(await versionFound()).to.equal('8.0.3');
  });

  it('gives a folder the release that made it', async () => {
    writeProgram(join(bin, 'mongod'), 'db version v8.0.2');
    writeProgram(join(cache, 'claimflow', 'mongod-6.0'), 'db version v6.0.5');
    expect(await versionFound('6.0')).to.equal('6.0.5');
    expect(await versionFound('7.0').catch(String)).to.include('it is 8.0.2, and this data folder needs 7.0');
  });
});

describe('other platforms', () => {
  it('do not pass the Unix socket option to mongod on Windows', () => {
    expect([platformArguments('win32'), platformArguments('darwin')]).to.deep.equal([[], ['--nounixsocket']]);
  });

  it('run the demo without Redis, with one lock for a folder whatever TMPDIR is', async function () {
    if (process.platform === 'win32') skipBecause(this, 'it pretends to be macOS');
    const asMacOs = scratchFile(
      "Object.defineProperty(process, 'platform', { value: 'darwin' });",
      'macos.mjs',
    );
    const bin = scratchFolder();
    for (const path of programsOnPath('ps').slice(0, 1)) symlinkSync(path, join(bin, 'ps'));
    const settings = {
      NODE_OPTIONS: `--import=${pathToFileURL(asMacOs)}`,
      PATH: bin,
      XDG_CACHE_HOME: scratchFolder(),
      MONGOD_BINARY: (await findMongod(undefined, quiet)).path,
      REDIS_BINARY: '',
      RECEIPT_READERS: '0',
      // This path is too long for a socket.
      DATA_DIR: join(scratchFolder(), 'long'.repeat(25)),
      PORT: String(await freePort()),
    };
    const demo = launch(['demo'], { ...settings, TMPDIR: runFolder() });
    try {
      await eventually(() => expect(demo.stdout, demo.stderr).to.include('For a new link'), 55_000);
      expect(demo.stderr).to.include('jobs run in this process');
      const manager = clientFor(`http://127.0.0.1:${settings.PORT}`, /TOKEN=(\S+)/.exec(demo.stdout)[1]);
      await eventually(async () => expect(await manager.get('/kpis/budget-vs-actual')).to.have.length(5));
      await eventually(async () => expect(await manager.get('/notifications')).not.to.have.length(0));

      const mongodPid = () => readFileSync(join(settings.DATA_DIR, 'mongodb', 'mongod.lock'), 'utf8');
      const before = mongodPid();
      const backup = await claimflow(['backup', join(scratchFolder(), 'backup')], {
        ...settings,
        TMPDIR: scratchFolder(),
      });
      expect([backup.code, mongodPid()]).to.deep.equal([0, before]);
      expect((await claimflow(['worker'], { ...settings, TMPDIR: runFolder() })).stderr).to.include(
        'no usable Redis',
      );
    } finally {
      await demo.stop();
    }
  });
});
