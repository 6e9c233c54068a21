import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MongoClient, type Db } from 'mongodb';
import { readConfig } from '../../src/platform/config.ts';
import { leaseServers } from '../../src/platform/embedded/lease.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { loadTokenKey, signToken } from '../../src/platform/tokens.ts';
import { inventedGstin } from '../samples/people.ts';
import { printNote } from '../terminal.ts';
import { call } from './client.ts';
import { ADMIN, DEALERS, INITIATORS, LEAD, writeClaims, writeCsv } from './data.ts';
import { inventDecisions } from './decisions.ts';
import { inventFunding } from './funds.ts';
import { programOf, runCommand, startNode, untilReady, type Child } from './processes.ts';
import { rawInsertSeconds } from './raw-insert.ts';

export type Defer = (undo: () => Promise<unknown>) => void;

interface Loading {
  seconds: number;
  peakMegabytes: number;
  rawSeconds: number;
}

/** A data folder with its real API and worker processes. */
export interface Installation {
  claims: number;
  folder: string;
  /** The built `claimflow` command that it runs. */
  program: string;
  env: Record<string, string>;
  mongodbUri: string;
  database: Db;
  loading: Loading;
  api: Child;
  worker: Child;
  apiUrl: string;
  tokenOf: (email: string) => string;
}

async function load(
  folder: string,
  claims: number,
  env: Record<string, string>,
  client: MongoClient,
  program: string,
): Promise<Loading> {
  const dealers = join(folder, 'dealers.csv');
  const staff = join(folder, 'staff.csv');
  const lines = join(folder, 'claims.jsonl');
  const record = join(folder, 'loaded.json');
  if (existsSync(record)) return JSON.parse(await readFile(record, 'utf8')) as Loading;
  printNote(`Inventing and importing ${claims.toLocaleString('en')} claims…`);
  await client.db().dropDatabase();
  await writeCsv(dealers, DEALERS);
  await writeCsv(
    staff,
    [...INITIATORS, LEAD].map((email) => ({ email, name: email.split('@')[0] })),
  );
  await writeClaims(lines, claims);
  await runCommand(['seed-dealers', dealers], env, program);
  await runCommand(['seed-staff', staff], env, program);
  const loading = {
    ...(await runCommand(['import-claims', lines], env, program)),
    rawSeconds: await rawInsertSeconds(client),
  };
  await inventDecisions(client.db());
  await inventFunding(client.db());
  await rm(lines);
  await writeFile(record, JSON.stringify(loading));
  return loading;
}

export async function untilFresh({ apiUrl, tokenOf }: Installation): Promise<void> {
  while ((await call<{ meta: { stale: boolean } }>(`${apiUrl}/kpis/pipeline`, tokenOf(ADMIN))).meta.stale)
    await sleep(200);
}

export async function startInstallation(
  root: string,
  claims: number,
  defer: Defer,
  program = programOf(),
): Promise<Installation> {
  const folder = join(root, String(claims));
  await mkdir(folder, { recursive: true });
  const lease = await leaseServers(folder, ['mongodb', 'redis'], printNote);
  defer(lease.release);
  const mongodbUri = lease.urls.mongodb ?? '';
  const client = await MongoClient.connect(mongodbUri);
  defer(() => client.close());
  // The rate limiter and the log stay on, as they are in use.
  const env = {
    DATA_DIR: folder,
    PORT: String(await freePort()),
    RATE_LIMIT_PER_MINUTE: '1000000000',
    COMPANY_GSTIN: inventedGstin('KA', 9_999),
  };
  const loading = await load(folder, claims, env, client, program);

  const api = startNode([program, 'serve'], env);
  const worker = startNode([program, 'worker'], env);
  defer(() => Promise.all([api.stop(), worker.stop()]));
  await untilReady(`http://127.0.0.1:${env.PORT}`);

  const database = client.db();
  const key = await loadTokenKey(readConfig(env));
  const users = await database
    .collection<{ _id: string; email: string }>('users')
    .find({ email: { $in: [ADMIN, LEAD, ...INITIATORS, ...DEALERS.map(({ email }) => email)] } })
    .toArray();
  const tokens = new Map(users.map(({ _id, email }) => [email, signToken(key, 'api', { sub: _id }, 86_400)]));
  return {
    claims,
    folder,
    program,
    env,
    mongodbUri,
    database,
    loading,
    api,
    worker,
    apiUrl: `http://127.0.0.1:${env.PORT}/api/v1`,
    tokenOf: (email) => tokens.get(email) ?? '',
  };
}

/** Runs one more API on the same data for the length of some work. Its peak memory is that work's alone. */
export async function withOwnApi<T>(
  installation: Installation,
  work: (own: Installation) => Promise<T>,
): Promise<T> {
  const PORT = String(await freePort());
  const origin = `http://127.0.0.1:${PORT}`;
  const api = startNode([installation.program, 'serve'], { ...installation.env, PORT });
  try {
    await untilReady(origin);
    return await work({ ...installation, api, apiUrl: `${origin}/api/v1` });
  } finally {
    await api.stop();
  }
}
