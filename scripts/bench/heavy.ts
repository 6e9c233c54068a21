// Measures what light users feel while one user does heavy work.
import { setTimeout as sleep } from 'node:timers/promises';
import { addDays, dayOf } from '../../src/domain/calendar/days.ts';
import { inventClaims } from '../samples/claims.ts';
import { seeded } from '../samples/random.ts';
import { ALLOCATED_DEALERS, seedAllocatedDealers } from './allocations.ts';
import { call } from './client.ts';
import { ADMIN, DEALERS, INITIATORS, LEAD, PERIOD, ZONE } from './data.ts';
import { untilFresh, type Installation } from './installation.ts';
import { percentile, timingOf } from './race.ts';
import { compare, measured, type Result } from './results.ts';
import { addLargeBudget, runClaim } from './writes.ts';

const LIGHT_CALL_EVERY_MS = 40;

/**
 * Starts a light call at a steady pace while `work` goes on, and gives each one's time. Two in three read an inbox
 * or a list, and the third opens a claim. No call waits for the one before, so a stall counts for as long as it lasts.
 */
export async function lightMsDuring(installation: Installation, work: Promise<unknown>): Promise<number[]> {
  const { apiUrl, tokenOf } = installation;
  const random = seeded(12);
  const lightCalls = [
    () => call(`${apiUrl}/workflows?view=pending`, tokenOf(LEAD)),
    () => call(`${apiUrl}/dealer-claims`, tokenOf(random.pick(DEALERS).email)),
    () => runClaim(installation, random, 0),
  ];
  const times: Promise<number>[] = [];
  const starting = setInterval(() => {
    const startedAt = performance.now();
    const answered = Promise.resolve(lightCalls[times.length % lightCalls.length]?.());
    times.push(answered.then(() => performance.now() - startedAt));
  }, LIGHT_CALL_EVERY_MS);
  await work.finally(() => clearInterval(starting));
  return Promise.all(times);
}

/** Compares light users' p90 beside `work` with their p90 just before it. */
export async function lightUsersBeside(
  installation: Installation,
  name: string,
  work: () => Promise<unknown>,
): Promise<Result[]> {
  await untilFresh(installation);
  const alone = await lightMsDuring(installation, sleep(5_000));
  const beside = await lightMsDuring(installation, work());
  const timings = { Claimflow: timingOf(beside), alone: timingOf(alone) };
  return compare(`Light users' p90 beside ${name}`, timings, 'alone', { atMost: 3 }, 0.9);
}

/** Sends a heavy call as the ADMIN, and reads its whole answer. */
export async function heavyCall(
  { apiUrl, tokenOf }: Installation,
  path: string,
  file?: string,
): Promise<void> {
  const body = new FormData();
  body.set('file', new Blob([file ?? '']), 'upload');
  const headers = { authorization: `Bearer ${tokenOf(ADMIN)}` };
  const answer = await fetch(apiUrl + path, { headers, ...(file !== undefined && { method: 'POST', body }) });
  if (!answer.ok) throw new Error(`${path} answered ${answer.status}: ${await answer.text()}`);
  await answer.body?.pipeTo(new WritableStream());
}

/** Gives the query for the first days of the period, which together have about this many claims that match. */
async function daysWith({ apiUrl, tokenOf }: Installation, claims: number, filter = ''): Promise<string> {
  const from = dayOf(PERIOD.since, ZONE);
  const to = dayOf(PERIOD.before, ZONE);
  const { data } = await call<{ data: { claims: number } }>(
    `${apiUrl}/dealer-claims/totals?to=${to}&${filter}`,
    tokenOf(ADMIN),
  );
  const days = (PERIOD.before.getTime() - PERIOD.since.getTime()) / 86_400_000;
  return `from=${from}&to=${addDays(from, Math.round(days * Math.min(1, claims / data.claims)))}`;
}

export async function measureHeavyJobs(installation: Installation): Promise<Result[]> {
  await seedAllocatedDealers(installation);
  const budgetCode = `HEAVY-${Date.now()}`;
  await addLargeBudget(installation, budgetCode);
  const busiest = DEALERS[0]?.dealerCode ?? '';
  let round = 0;
  const allocations = (): string =>
    [
      'dealerCode,amount',
      ...ALLOCATED_DEALERS.map(({ dealerCode }) => `${dealerCode},${1_000 + round}`),
    ].join('\n');
  const history = (): string => {
    const people = { dealerCodes: DEALERS.map(({ dealerCode }) => dealerCode), initiatorEmails: INITIATORS };
    return [
      ...inventClaims(seeded(round), {
        count: 1_500,
        ...people,
        since: PERIOD.before,
        before: new Date(PERIOD.before.getTime() + 86_400_000),
      }),
    ]
      .map((claim, index) => JSON.stringify({ ...claim, requestNumber: `${budgetCode}-${round}-${index}` }))
      .join('\n');
  };
  const jobs: [name: string, path: string, file?: () => string][] = [
    ['a CSV export of 20,000 claims', `/dealer-claims/export?${await daysWith(installation, 20_000)}`],
    [
      'an XLSX export of 15,000 claims',
      `/dealer-claims/export?format=xlsx&${await daysWith(installation, 15_000)}`,
    ],
    [
      'a PDF statement of 1,500 claims',
      `/dealers/code/${busiest}/statement/export?format=pdf&${await daysWith(installation, 1_500, `dealerCode=${busiest}`)}`,
    ],
    ['a file of 5,000 allocations', `/budgets/${budgetCode}/allocations/import`, allocations],
    ['an import of 1,500 claims', '/imports/claims', history],
  ];
  await lightMsDuring(installation, sleep(10_000));
  const results: Result[] = [];
  for (const [name, path, file] of jobs) {
    const seconds: number[] = [];
    const againAndAgain = async (): Promise<void> => {
      for (const endsAt = performance.now() + 8_000; performance.now() < endsAt; round++) {
        const content = file?.();
        const startedAt = performance.now();
        await heavyCall(installation, path, content);
        seconds.push((performance.now() - startedAt) / 1000);
      }
    };
    results.push(
      ...(await lightUsersBeside(installation, name, againAndAgain)),
      measured('The job itself', percentile(seconds, 0.5), 's'),
    );
  }
  return results;
}
