import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Db } from 'mongodb';
import pg from 'pg';
import type { ClaimDocument } from '../../models/dealer-claim.ts';
import type { TrailEntryDocument } from '../../models/trail-entry.ts';
import type { WorkflowDocument } from '../../models/workflow-request.ts';
import { dayOf } from '../../src/domain/calendar/days.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { printNote } from '../terminal.ts';
import { ZONE } from './data.ts';
import type { Defer } from './installation.ts';

const TABLES = `
  CREATE TABLE claims (id uuid PRIMARY KEY, number text, activity text, activity_key text, code text, name text, region text, state text, city text,
    status text, settlement text, proposed bigint, approved bigint, utilized bigint, payable bigint, opened date, decided date, pending_with text);
  CREATE TABLE categories (id uuid, category text, label text, amount bigint, PRIMARY KEY (id, category));
  CREATE TABLE decisions (made date, level text, approver text, template text, used bigint, breached boolean);
  CREATE TABLE workflows (id uuid PRIMARY KEY, title text, level int, due_at timestamptz, created_at timestamptz)`;

const TAIL = 'INCLUDE (utilized, approved, status, region, state, activity_key)';

const INDEXES = [
  ...[
    'region',
    'state',
    'utilized',
    'approved',
    'code',
    'status',
    'activity_key',
    'settlement',
    'pending_with',
  ].map((column) => `claims (${column}, id) ${TAIL}`),
  'claims (opened)',
  'decisions (made)',
  'categories (category, id) INCLUDE (amount)',
  'categories (category, amount, id)',
];

const SETTINGS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'shared_buffers=2GB',
  'work_mem=64MB',
  'random_page_cost=1.1',
  'jit=off',
  'max_wal_size=4GB',
  'statement_timeout=0',
];

function binFolder(): string | null {
  try {
    const folder = execFileSync('pg_config', ['--bindir'], { encoding: 'utf8' }).trim();
    return existsSync(join(folder, 'initdb')) ? folder : null;
  } catch {
    return null;
  }
}

function claimRow({ _id: id, dealer, budgetTracking: figures, ...claim }: ClaimDocument): object {
  return {
    id,
    number: claim.requestNumber,
    activity: claim.activityType,
    activity_key: claim.activityKey,
    ...dealer,
    status: claim.status,
    settlement: claim.settlementState,
    proposed: figures.proposedBudget,
    approved: figures.approvedBudget,
    utilized: figures.utilizedBudget,
    payable: figures.payableAmount,
    opened: dayOf(claim.createdAt, ZONE),
    decided: claim.decidedAt && dayOf(claim.decidedAt, ZONE),
    pending_with: claim.pendingWithIds[0],
  };
}

const categoryRows = ({ _id: id, completion }: ClaimDocument): object[] => [
  ...new Map(
    completion?.expenses.map(({ category, categoryLabel, categoryTotalPaise }) => [
      category,
      { id, category, label: categoryLabel, amount: categoryTotalPaise },
    ]),
  ).values(),
];

const decisionRow = ({ at, level, actor, templateType, turnaround }: TrailEntryDocument): object => ({
  made: dayOf(at, ZONE),
  level: level?.levelName,
  approver: actor?.email,
  template: templateType,
  used: turnaround?.usedMs,
  breached: turnaround?.breached,
});

async function copy(client: pg.Client, database: Db): Promise<void> {
  const waiting = new Map<string, object[]>();
  async function add(table: string, rows: object[], isLast = false): Promise<void> {
    const batch = waiting.get(table) ?? [];
    waiting.set(table, batch);
    if (batch.push(...rows) < 5_000 && !isLast) return;
    await client.query(`INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`, [
      JSON.stringify(batch.splice(0)),
    ]);
  }
  const claims = database.collection<ClaimDocument>('dealer_claims');
  const workflows = database.collection<WorkflowDocument>('workflow_requests');
  for await (const claim of claims.find(
    {},
    { projection: { proposal: 0, facets: 0, viewerIds: 0, 'completion.submittedBy': 0 }, batchSize: 5_000 },
  )) {
    await add('claims', [claimRow(claim)]);
    await add('categories', categoryRows(claim));
  }
  for await (const { _id: id, title, currentLevel, dueAt, createdAt } of workflows.find(
    {},
    { projection: { title: 1, currentLevel: 1, dueAt: 1, createdAt: 1 }, batchSize: 5_000 },
  )) {
    await add('workflows', [{ id, title, level: currentLevel, due_at: dueAt, created_at: createdAt }]);
  }
  for await (const decision of database
    .collection<TrailEntryDocument>('activities')
    .find(
      { 'turnaround.usedMs': { $gte: 0 } },
      { projection: { at: 1, level: 1, actor: 1, templateType: 1, turnaround: 1 }, batchSize: 5_000 },
    )) {
    await add('decisions', [decisionRow(decision)]);
  }
  for (const table of waiting.keys()) await add(table, [], true);
}

/** Starts a PostgreSQL on loopback with the same claims. Null where none is installed. */
export async function startPostgres(database: Db, defer: Defer): Promise<string | null> {
  const bin = binFolder();
  if (!bin) return null;
  printNote('Copying the claims to PostgreSQL…');
  const folder = mkdtempSync(join(tmpdir(), 'claimflow-postgres-'));
  const port = await freePort();
  // PostgreSQL refuses to run as root.
  const idOf = (flag: string): number => Number(execFileSync('id', [flag, 'postgres']));
  const owner = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : null;
  if (owner) chownSync(folder, owner.uid, owner.gid);
  const run = (program: string, ...args: string[]): unknown =>
    execFileSync(join(bin, program), ['-D', folder, ...args], { ...owner, cwd: folder, stdio: 'ignore' });
  run('initdb', '-A', 'trust', '-U', 'postgres', '--locale=C', '-E', 'UTF8');
  run(
    'pg_ctl',
    '-w',
    '-l',
    join(folder, 'log'),
    '-o',
    `-p ${port} ${SETTINGS.map((setting) => `-c ${setting}`).join(' ')}`,
    'start',
  );
  defer(() => {
    run('pg_ctl', '-m', 'immediate', 'stop');
    rmSync(folder, { recursive: true });
    return Promise.resolve();
  });

  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  const client = new pg.Client(url);
  await client.connect();
  await client.query(TABLES);
  await copy(client, database);
  for (const statement of [
    ...INDEXES.map((index) => `CREATE INDEX ON ${index}`),
    'VACUUM ANALYZE',
    'CHECKPOINT',
  ])
    await client.query(statement);
  await client.end();
  return url;
}
