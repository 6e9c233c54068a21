import { expect } from 'chai';
import { startWorker } from '../../jobs/worker.ts';
import { inventedGstin, numbered } from '../../scripts/samples/people.ts';
import { openClaimFile } from '../../src/files/claims/claim-file.ts';
import { bytesSource } from '../../src/files/input/source.ts';
import { createApp } from '../../src/http/app.ts';
import { listen } from '../../src/http/server/listen.ts';
import { createRateLimits } from '../../src/http/server/rate-limits.ts';
import { readConfig } from '../../src/platform/config.ts';
import { createLogger } from '../../src/platform/logger.ts';
import { existingUser, signInLinkFor, tokenFor } from '../../src/services/access/tokens.ts';
import { importClaims } from '../../src/services/imports/claims.ts';
import { connect, disconnect, prepare, shard } from '../../src/services/installation/installation.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { seedDealers, seedStaff } from '../../src/services/people/roster.ts';
import { whileAbortingAbandoned } from '../../src/store/database/abandoned.ts';
import { clientFor, eventually } from './client.ts';
import { newInstallation, servers } from './servers.ts';

// Everyone here is invented.
export const STAFF = {
  asha: { displayName: 'Asha Rao', designation: 'Area Manager', managerEmail: 'lead@maker.example' },
  lead: { displayName: 'Vikram Nair', designation: 'Head of Marketing', managerEmail: 'boss@maker.example' },
  boss: { displayName: 'Bela Shah' },
  extra: { displayName: 'Esha Das' },
  stranger: { displayName: 'Sunil Menon' },
  manager: { displayName: 'Meera Iyer', role: 'MANAGEMENT' },
  finance: { displayName: 'Farid Khan', role: 'MANAGEMENT' },
};

export const DEALERS = {
  dealer: {
    dealerCode: 'RE-KA-014',
    dealerName: 'Hill Moto (East)',
    region: 'South',
    state: 'Karnataka',
    city: 'Mysuru',
    gstin: inventedGstin('KA', 14),
  },
  rival: {
    dealerCode: 'RE-TN-003',
    dealerName: 'Café Moteurs',
    region: 'South',
    state: 'Tamil Nadu',
    city: 'Madurai',
  },
  northern: {
    dealerCode: 'RE-CH-001',
    dealerName: 'Lake Wheels',
    region: 'North',
    state: 'Chandigarh',
    city: 'Chandigarh',
  },
};

export const emailOf = (name) =>
  name === 'admin' ? 'admin@example.com' : `${name}@${name in DEALERS ? 'dealer' : 'maker'}.example`;

/** One API on an installation, as one process would run it. */
export async function startApi(env, now = () => new Date(), work = 'bulk') {
  const listener = await listen({ HOST: '127.0.0.1', PORT: Number(env.PORT ?? 0) });
  const config = readConfig({ PUBLIC_URL: listener.url, ...env });
  const log = createLogger(process.env.LOG_LEVEL ?? 'silent', 'stderr');
  const bulk = await connect(config, env.MONGODB_URI, log, 'bulk');
  await prepare(bulk);
  if (work !== 'bulk') await disconnect(bulk);
  const context = { ...(work === 'bulk' ? bulk : await connect(config, env.MONGODB_URI, log, work)), now };
  const rateLimiter = createRateLimits(config, env.REDIS_URL);
  listener.serve(createApp(context, rateLimiter).callback());
  async function stop() {
    await listener.drain();
    rateLimiter.close();
    await disconnect(context);
  }
  return { url: listener.url, context, stop };
}

export async function validateEveryDocument(db) {
  for (const [name, collection] of Object.entries(db.driver)) {
    for await (const document of collection.find()) await new db[name](document).validate();
  }
}

/** Making a database's collections and indexes takes seconds, so a suite that has ended empties its own for the next. */
const emptiedDatabases = [];

async function empty({ database }) {
  const collections = await database.collections();
  await Promise.all(
    collections
      .filter(({ collectionName }) => !collectionName.startsWith('system.'))
      .map((each) => each.deleteMany({})),
  );
}

/**
 * Runs API and worker for a suite, with a client for each person, such as `t.asha`.
 * When the suite ends, all that it stored must pass `verify` and fit the schemas.
 */
export function useService(
  settings = {},
  { staysConsistent = true, hasPeople = true, isSharded = servers.isSharded } = {},
) {
  const t = { instant: null };
  let api, worker;

  t.at = (instant) => (t.instant = instant && new Date(instant));
  t.signIn = async (email) => {
    const user = await existingUser(t.context, email);
    return { ...clientFor(t.url, tokenFor(t.context, user)), email, userId: user.userId };
  };
  t.signInByLink = async (email) => {
    const [, code] = signInLinkFor(t.context, await existingUser(t.context, email)).split('code=');
    const headers = { 'content-type': 'application/json' };
    return fetch(`${t.url}/auth/session`, { method: 'POST', headers, body: JSON.stringify({ code }) });
  };
  t.hire = async (name, fields = {}) =>
    t.signIn((await t.admin.post('/users', { email: emailOf(name), displayName: name, ...fields })).email);
  t.startWorker = async () => (worker ??= await startWorker(t.context, t.env.REDIS_URL));
  t.stopWorker = async () => {
    await worker?.stop();
    worker = null;
  };
  t.caughtUp = () =>
    eventually(
      async () => expect((await t.admin.page('/kpis/pipeline')).meta.stale).to.equal(false),
      100_000,
    );
  t.import = async (claims) => {
    const source = bytesSource(Buffer.from(claims.map((claim) => JSON.stringify(claim)).join('\n')));
    const report = await importClaims(
      t.context,
      await openClaimFile(source, { zone: t.context.config.TIME_ZONE }),
    );
    expect(report.problems).to.deep.equal([]);
  };

  before(async () => {
    t.env = {
      ...newInstallation(),
      ...(isSharded === servers.isSharded && emptiedDatabases.pop()),
      COMPANY_GSTIN: inventedGstin('KA', 1),
      RATE_LIMIT_PER_MINUTE: '0',
      PUBLIC_RATE_LIMIT_PER_MINUTE: '0',
      RECEIPT_READERS: '0',
      KPI_REST_MS: '800',
      ...(typeof settings === 'function' ? await settings() : settings),
    };
    api = await startApi(t.env, () => t.instant ?? new Date());
    if (isSharded) await shard(api.context);
    Object.assign(t, { url: api.url, context: api.context, db: api.context.db });
    const rowsOf = (people) =>
      numbered(Object.entries(people).map(([name, fields]) => ({ email: emailOf(name), ...fields })));
    if (hasPeople) {
      await seedStaff(t.context, rowsOf(STAFF), { mayWrite: true });
      await seedDealers(t.context, rowsOf(DEALERS), { mayWrite: true });
    }
    for (const name of ['admin', ...Object.keys(hasPeople ? { ...STAFF, ...DEALERS } : {})])
      t[name] = await t.signIn(emailOf(name));
    await t.startWorker();
  });

  after(async () => {
    try {
      if (!staysConsistent) return;
      await t.startWorker();
      await t.caughtUp();
      expect(await verify(t.context)).to.deep.include({ faults: [], warnings: [] });
      await validateEveryDocument(t.db);
    } finally {
      await t.stopWorker();
      await whileAbortingAbandoned(t.db.client, () => empty(t.db));
      await api.stop();
      if (isSharded === servers.isSharded) emptiedDatabases.push({ MONGODB_URI: t.env.MONGODB_URI });
    }
  });
  return t;
}
