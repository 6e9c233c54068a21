import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { PACKAGE_ROOT } from '../../src/platform/package.ts';
import { eventually } from './client.ts';
import { runFolder } from './servers.ts';

/** Starts the built `claimflow` command, with no settings but those given. */
export function launch(args, settings = {}) {
  const { PATH, HOME, XDG_CACHE_HOME, MONGOD_BINARY, REDIS_BINARY } = process.env;
  const child = spawn(process.execPath, [join(PACKAGE_ROOT, 'dist', 'claimflow.js'), ...args], {
    env: { PATH, HOME, XDG_CACHE_HOME, MONGOD_BINARY, REDIS_BINARY, ...settings },
  });
  const run = { child, stdout: '', stderr: '', code: null };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (run[stream] += chunk));
  run.ended = once(child, 'close').then(([code]) => Object.assign(run, { code }));
  run.stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return run.ended;
  };
  return run;
}

export const claimflow = (args, settings) => launch(args, settings).ended;

export async function untilReady(url) {
  await eventually(async () => expect((await fetch(`${url}/readyz`)).status).to.equal(200), 55_000);
}

export const scratchFolder = () => mkdtempSync(join(runFolder(), 'scratch-'));

export function scratchFile(content, name = 'file') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}
