// Installs and builds whatever is missing. It is plain JavaScript, because it may run before any package is
// installed. Progress goes to stderr, so that a command's own output stays clean.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** @type {(what: string, command: string, args: string[]) => void} */
function step(what, command, args) {
  process.stderr.write(`${what}…\n`);
  const shell = process.platform === 'win32' && command === 'npm';
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], shell });
  if (status === 0) return;
  process.stderr.write(`${what} failed; the cause is above.\n`);
  process.exit(1);
}

/** @type {(path: string) => number} */
function lastChange(path) {
  const stats = statSync(path);
  const inside = stats.isDirectory() ? readdirSync(path).map((name) => lastChange(join(path, name))) : [];
  return Math.max(stats.mtimeMs, ...inside);
}

const wanted = createHash('sha256')
  .update(readFileSync(join(root, 'package-lock.json')))
  .digest('hex');
const installed = join(root, 'node_modules', '.claimflow-lockfile');
const installedByNpm = join(root, 'node_modules', '.package-lock.json');
const isInstalled = existsSync(installed)
  ? readFileSync(installed, 'utf8') === wanted
  : existsSync(installedByNpm) &&
    existsSync(join(root, 'node_modules', 'esbuild')) &&
    lastChange(installedByNpm) >= lastChange(join(root, 'package-lock.json'));
if (!isInstalled) {
  step('Installing packages', 'npm', [
    'ci',
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--loglevel=warn',
  ]);
}
if (!isInstalled || !existsSync(installed)) writeFileSync(installed, wanted);

const built = join(root, 'dist', 'claimflow.js');
const sources = ['models', 'src', 'jobs', 'scripts', 'package.json'].map((name) =>
  lastChange(join(root, name)),
);
if (!existsSync(built) || lastChange(built) < Math.max(...sources))
  step('Building', process.execPath, ['scripts/build.js']);
