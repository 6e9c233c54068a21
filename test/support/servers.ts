import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { leaseServers } from '../../src/platform/embedded/lease.ts';

// One real MongoDB and one real Redis for the whole run. Each suite gets a database and a key prefix of its own.
export const servers = { mongodb: '', redis: undefined };

let folder;

/** The temporary folder of this run, which is removed when the process ends. */
export function runFolder() {
  if (folder) return folder;
  folder = mkdtempSync(join(tmpdir(), 'claimflow-test-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

let lease;
let databases = 0;
const counts = { passed: 0, failed: 0 };
const skipped = [];

/** Skips a test or a suite, and has the run name it at its end. Call it with Mocha's `this`. */
export function skipBecause(mocha, reason) {
  const { test } = mocha;
  skipped.push(`${test.type === 'hook' ? test.parent.fullTitle() : test.fullTitle()}: ${reason}`);
  mocha.skip();
}

export function needRedis(mocha) {
  if (!servers.redis) skipBecause(mocha, 'no Redis was found');
}

export function newInstallation() {
  const name = `test${++databases}`;
  return {
    DATA_DIR: join(runFolder(), name),
    MONGODB_URI: servers.mongodb.replace('/claimflow?', `/${name}?`),
    REDIS_URL: servers.redis,
    REDIS_PREFIX: name,
  };
}

export async function mochaGlobalSetup() {
  this.on('pass', () => counts.passed++).on('fail', () => counts.failed++);
  lease = await leaseServers(runFolder(), ['mongodb', 'redis'], console.error, { isRedisOptional: true });
  Object.assign(servers, lease.urls);
}

export async function mochaGlobalTeardown() {
  await lease?.release();

  for (const line of skipped) console.log(`Skipped: ${line}`);
  console.log(`${counts.passed} passed, ${counts.failed} failed`);
}
