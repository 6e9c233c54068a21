import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { dayOf } from '../../src/domain/calendar/days.ts';
import { seeded } from '../samples/random.ts';
import { printNote } from '../terminal.ts';
import { call } from './client.ts';
import { ADMIN, DEALERS, INITIATORS, TDS, writeCsv, ZONE } from './data.ts';
import { untilFresh, type Installation } from './installation.ts';
import { runCommand } from './processes.ts';
import { timingOf } from './race.ts';
import { compare, measured, type Result } from './results.ts';
import { importUnpaid } from './unpaid-claims.ts';
import { runClaim } from './writes.ts';

const CLAIMS = 10_000;
const APPROVER = INITIATORS[0] ?? '';
const LOAD = { clients: 4, pauseMs: 100 };

/** Gives each dealer an account and five invoiced claims, each with a bill number to be checked. */
async function addInvoices(installation: Installation, activityType: string, day: string): Promise<void> {
  const { folder, env, apiUrl, tokenOf } = installation;
  printNote(`Invoicing ${CLAIMS.toLocaleString('en')} claims…`);
  const random = seeded(11);
  const claims = Array.from({ length: CLAIMS }, (_claim, index) => {
    const requestNumber = `${activityType}-${index}`;
    return {
      requestNumber,
      activityType,
      billNumber: requestNumber,
      dealerCode: DEALERS[index % DEALERS.length]?.dealerCode,
      amount: random.integer(5_000, 60_000),
      createdAt: new Date(Date.now() - random.integer(1, 60 * 86_400) * 1000),
    };
  });
  const dealers = join(folder, 'payees.csv');
  await writeCsv(
    dealers,
    DEALERS.map((dealer, index) => ({ ...dealer, accountNumber: `00000${index}`, ifsc: 'ZZZZ0000001' })),
  );
  await runCommand(['seed-dealers', dealers], env);
  await importUnpaid(installation, claims);
  const waiting = claims.entries();
  await Promise.all(
    Array.from({ length: 16 }, async () => {
      for (const [index, { requestNumber }] of waiting) {
        const invoice = { invoiceNumber: requestNumber, invoiceDate: day, gstRate: 18 };
        await call(
          `${apiUrl}/dealer-claims/${requestNumber}/invoice`,
          tokenOf(DEALERS[index % DEALERS.length]?.email ?? ''),
          invoice,
        );
      }
    }),
  );
}

/** Takes claims through their levels at a steady pace while `work` runs, and gives each command's time. */
async function commandMsDuring(installation: Installation, work: Promise<unknown>): Promise<number[]> {
  const ms: number[] = [];
  const over = new AbortController();
  const timed: typeof call = async <T>(...args: Parameters<typeof call>) => {
    await sleep(LOAD.pauseMs);
    const startedAt = performance.now();
    const answer = await call<T>(...args);
    if (!over.signal.aborted) ms.push(performance.now() - startedAt);
    return answer;
  };
  const clients = Array.from({ length: LOAD.clients }, async (_client, index) => {
    const random = seeded(200 + index);
    while (!over.signal.aborted) await runClaim(installation, random, 5, { send: timed });
  });
  await Promise.all([work.finally(() => over.abort()), ...clients]);
  return ms;
}

interface RunAnswer {
  data: { runId: string; isBusy: boolean; claims: number; payments: number };
}

export async function measureRun(installation: Installation): Promise<Result[]> {
  const { apiUrl, tokenOf } = installation;
  const activityType = `P${Date.now().toString(36)}`;
  const date = dayOf(new Date(), ZONE);
  const admin = tokenOf(ADMIN);
  const { data: approver } = await call<{ data: { userId: string } }>(`${apiUrl}/me`, tokenOf(APPROVER));
  await call(`${apiUrl}/users/${approver.userId}`, admin, { role: 'MANAGEMENT' }, 'PATCH');
  await call(`${apiUrl}/tds`, admin, TDS, 'PUT');
  await addInvoices(installation, activityType, date);
  await untilFresh(installation);

  let seconds = NaN;
  async function makeAndApprove(): Promise<void> {
    const startedAt = performance.now();
    const { data } = await call<RunAnswer>(`${apiUrl}/payment-runs`, admin, {
      method: 'BANK',
      date,
      filter: { activityType },
    });
    const url = `${apiUrl}/payment-runs/${data.runId}`;
    const finished = async (): Promise<RunAnswer['data']> => {
      const { data: run } = await sleep(200).then(() => call<RunAnswer>(url, admin));
      return run.isBusy ? finished() : run;
    };
    const { claims, payments } = await finished();
    if (claims !== CLAIMS || payments !== DEALERS.length)
      throw new Error(`The run has ${claims} claims in ${payments} payments`);
    await call(`${url}/approve`, tokenOf(APPROVER), {});
    await finished();
    seconds = (performance.now() - startedAt) / 1000;
  }
  const before = await commandMsDuring(installation, sleep(30_000));
  const during = await commandMsDuring(installation, makeAndApprove());
  await untilFresh(installation);
  const timings = { Claimflow: timingOf(during), 'without a run': timingOf(before) };
  return [
    measured('Making and approving a run of 10,000 claims', seconds, 's', 60),
    ...compare('Other commands meanwhile, median', timings, 'without a run', null),
    ...compare('Other commands meanwhile, p90', timings, 'without a run', { atMost: 3 }, 0.9),
    ...compare('Other commands meanwhile, p99', timings, 'without a run', { atMost: 2 }, 0.99),
  ];
}
