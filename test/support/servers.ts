import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { leaseServers } from '../../src/platform/embedded/lease.ts';

// One real MongoDB and one real Redis for the whole run. Each suite gets a database and a key prefix of its own.
export const servers = { folder: '', mongodb: '', redis: '' };

let lease;
let databases = 0;
const tally = { passed: 0, failed: 0 };

export function newInstallation() {
  const name = `test${++databases}`;
  return {
    DATA_DIR: join(servers.folder, name),
    MONGODB_URI: servers.mongodb.replace('/claimflow?', `/${name}?`),
    REDIS_URL: servers.redis,
    REDIS_PREFIX: name,
  };
}

export async function mochaGlobalSetup() {
  this.on('pass', () => tally.passed++).on('fail', () => tally.failed++);
  servers.folder = await mkdtemp(join(tmpdir(), 'claimflow-test-'));
  lease = await leaseServers(servers.folder, ['mongodb', 'redis'], console.error);
  Object.assign(servers, lease.urls);
}

export async function mochaGlobalTeardown() {
  await lease?.release();
  await rm(servers.folder, { recursive: true, force: true });
  console.log(`${tally.passed} passed, ${tally.failed} failed`);
}
