// Runs `claimflow` from a checkout, and builds and restarts it whenever a source file changes.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { fileURLToPath } from 'node:url';
import './make-ready.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** An editor often writes a file several times when it saves. */
const QUIET_MS = 150;

const args = process.argv.length > 2 ? process.argv.slice(2) : ['demo'];

function start() {
  const child = spawn(process.execPath, ['dist/claimflow.js', ...args], { stdio: 'inherit' });
  const ended = once(child, 'close');
  return () => {
    child.kill();
    return ended;
  };
}

let stop = start();
let restarting = Promise.resolve();
let isEnding = false;
/** @type {NodeJS.Timeout | undefined} */
let timer;

async function rebuildAndRestart() {
  console.error('Building…');
  if (spawnSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' }).status !== 0) {
    console.error('The build failed, so the last good one keeps running.');
    return;
  }
  await stop();
  if (!isEnding) stop = start();
}

for (const folder of ['models', 'src', 'jobs', 'scripts']) {
  watch(folder, { recursive: true }, () => {
    clearTimeout(timer);
    timer = setTimeout(() => (restarting = restarting.then(rebuildAndRestart)), QUIET_MS);
  });
}

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, () => {
    isEnding = true;
    void stop().then(() => process.exit(0));
  });
}
