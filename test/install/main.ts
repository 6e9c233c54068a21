// Installs Claimflow from the tarball or git URL that it is given, in an empty folder, and uses its demo.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { clientFor, eventually } from '../support/client.ts';

const source = process.argv[2];
if (!source) throw new Error('Name a tarball by its full path, or a git URL');
const folder = mkdtempSync(join(tmpdir(), 'claimflow-install-'));
const PORT = String(await freePort());
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache|userconfig))/.test(name)),
  ),
  PORT,
};
const url = `http://127.0.0.1:${PORT}`;

async function useDemo(token) {
  const manager = clientFor(url, token);
  expect(await manager.get('/dealer-claims?region=South&utilizedBudget[gt]=50000')).not.to.have.length(0);
  await eventually(async () => expect(await manager.get('/kpis/budget-vs-actual')).to.have.length(5));
  const [{ summaryId }] = await manager.get('/summaries/shared');
  expect(String((await manager.whole('get', `/summaries/${summaryId}/pdf`)).bytes)).to.match(/^%PDF/);
  await manager.whole('get', '/dealer-claims/export?format=xlsx');
  for (const path of ['/', '/console/console.js', '/console/styles.css', '/docs/swagger-ui-bundle.js'])
    expect((await fetch(url + path)).status, path).to.equal(200);
  const shipped = (name) => readFileSync(join(folder, 'node_modules/claimflow/dist', name), 'utf8');
  expect(shipped('fonts/NotoSansTamil_LICENSE.txt')).to.include('SIL Open Font License');
  expect(shipped('swagger-ui/LICENSE')).to.include('Apache License');
}

try {
  writeFileSync(join(folder, 'package.json'), '{}');
  execFileSync('npm', ['install', '--no-audit', '--no-fund', source], { cwd: folder, env, stdio: 'inherit' });
  // A process group of its own, to be stopped as Ctrl-C would: npx and what it started together.
  const demo = spawn('npx', ['--no', 'claimflow', 'demo'], {
    cwd: folder,
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(demo, 'close');
  let printed = '';
  demo.stdout.on('data', (chunk) => (printed += chunk));
  try {
    await useDemo(
      await eventually(
        () => /TOKEN=(\S+)\n/.exec(printed)?.[1] ?? expect.fail('The demo printed no token'),
        180_000,
      ),
    );
  } finally {
    process.kill(-demo.pid, 'SIGINT');
    await ended;
  }
  console.log('The installed package runs its demo.');
} finally {
  rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
}
