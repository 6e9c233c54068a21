import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { leaseServers } from '../../src/platform/embedded/lease.ts';

// One real MongoDB and one real Redis for the whole run. Each suite gets a database and a key prefix of its own.
// They are named in the environment, because the suites run in several processes.
export const servers = {
  get mongodb() {
    return process.env.TEST_MONGODB_URI;
  },
  get redis() {
    return process.env.TEST_REDIS_URL || undefined;
  },
  get isSharded() {
    return process.env.TEST_SHARDED === 'true';
  },
};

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
const skippedFile = () => process.env.TEST_SKIPPED_FILE;

/** Skips a test or a suite, and has the run name it at its end. Call it with Mocha's `this`. */
export function skipBecause(mocha, reason) {
  const { test } = mocha;
  appendFileSync(
    skippedFile(),
    `Skipped: ${test.type === 'hook' ? test.parent.fullTitle() : test.fullTitle()}: ${reason}\n`,
  );
  mocha.skip();
}

export function needRedis(mocha) {
  if (!servers.redis) skipBecause(mocha, 'no Redis was found');
}

export function newInstallation() {
  const name = `test${process.pid}-${++databases}`;
  return {
    DATA_DIR: join(runFolder(), name),
    MONGODB_URI: servers.mongodb.replace('/claimflow?', `/${name}?`),
    REDIS_URL: servers.redis,
    REDIS_PREFIX: name,
    // Suites share the cores, so the usual limit would make any test a timed one.
    QUERY_TIMEOUT_MS: '30000',
  };
}

export async function mochaGlobalSetup() {
  this.on('pass', () => counts.passed++).on('fail', () => counts.failed++);
  writeFileSync((process.env.TEST_SKIPPED_FILE = join(runFolder(), 'skipped')), '');
  lease = await leaseServers(
    runFolder(),
    servers.isSharded ? ['redis'] : ['mongodb', 'redis'],
    console.error,
    { isRedisOptional: true },
  );
  process.env.TEST_MONGODB_URI = lease.urls.mongodb ?? servers.mongodb;
  process.env.TEST_REDIS_URL = lease.urls.redis ?? '';
}

export async function mochaGlobalTeardown() {
  await lease?.release();
  console.log(`${readFileSync(skippedFile(), 'utf8')}${counts.passed} passed, ${counts.failed} failed`);
}
