import { setTimeout as sleep } from 'node:timers/promises';
import { dayOf } from '../../src/domain/calendar/days.ts';
import { seeded, type Random } from '../samples/random.ts';
import { call } from './client.ts';
import { ADMIN, DEALERS, INITIATORS, LEAD, ZONE } from './data.ts';
import { untilFresh, withOwnApi, type Installation } from './installation.ts';
import { percentile } from './race.ts';
import { measured, rateAgainst, type Result } from './results.ts';

interface Opened {
  data: { requestId: string; workflow: { approvalLevels: { levelId: string }[] } };
}

interface Kpi {
  data: { key: string }[];
  meta: { stale: boolean };
}

/** Opens a claim and takes it through its first `levels` levels, one command each. */
export async function runClaim(
  { apiUrl, tokenOf }: Installation,
  random: Random,
  levels: number,
  { activityType = 'Ride Event', send = call, budgetCode = null as string | null } = {},
): Promise<void> {
  const { dealerCode, email: dealer } = random.skewed(DEALERS);
  const initiator = random.pick(INITIATORS);
  const { data } = await send<Opened>(`${apiUrl}/dealer-claims`, tokenOf(initiator), {
    title: 'Weekend ride',
    activityType,
    dealerCode,
    departmentLeadEmail: LEAD,
    budgetCode,
  });
  const lines = ['Venue', 'Catering', 'Printing'].map((category) => ({
    description: category,
    category,
    amount: random.integer(1_000, 30_000),
  }));
  const approval = (level: number): string =>
    `/workflows/${data.requestId}/levels/${data.workflow.approvalLevels[level - 1]?.levelId ?? ''}/approve`;
  const steps: [email: string, path: string, body: object][] = [
    [dealer, `/dealer-claims/${data.requestId}/proposal`, { costBreakup: lines }],
    [initiator, approval(2), {}],
    [LEAD, approval(3), {}],
    [dealer, `/dealer-claims/${data.requestId}/completion`, { expenses: lines }],
    [initiator, approval(5), {}],
  ];
  for (const [email, path, body] of steps.slice(0, levels)) await send(apiUrl + path, tokenOf(email), body);
}

/** Opens claims of new activity types, and times how long each takes to show in a KPI. */
async function freshnessMs(installation: Installation, endsAt: number): Promise<number[]> {
  const random = seeded(8);
  const waiting = new Map<string, number>();
  const delays: number[] = [];
  const url = `${installation.apiUrl}/kpis/budget-vs-actual?groupBy=activityType&from=${dayOf(new Date(), ZONE)}`;
  for (let look = 0; performance.now() < endsAt || waiting.size > 0; look++) {
    if (performance.now() < endsAt && look % 2 === 0) {
      const activityType = `Probe ${Date.now()}`;
      await runClaim(installation, random, 0, { activityType });
      waiting.set(activityType, performance.now());
    }
    await sleep(80);
    for (const { key } of (await call<Kpi>(url, installation.tokenOf(ADMIN))).data) {
      const since = waiting.get(key);
      if (since !== undefined && waiting.delete(key)) delays.push(performance.now() - since);
    }
  }
  return delays;
}

/** The clients are spread over `apiUrls`. */
export async function claimsPerSecond(
  installation: Installation,
  seconds: number,
  budgetCode: string | null = null,
  apiUrls = [installation.apiUrl],
): Promise<number> {
  const startedAt = performance.now();
  let finished = 0;
  await Promise.all(
    Array.from({ length: 16 }, async (_client, index) => {
      const random = seeded(100 + index);
      const own = { ...installation, apiUrl: apiUrls[index % apiUrls.length] ?? '' };
      for (; performance.now() - startedAt < seconds * 1000; finished++)
        await runClaim(own, random, 5, { budgetCode });
    }),
  );
  return finished / ((performance.now() - startedAt) / 1000);
}

export const addLargeBudget = ({ apiUrl, tokenOf }: Installation, budgetCode: string): Promise<unknown> =>
  call(`${apiUrl}/budgets`, tokenOf(ADMIN), { budgetCode, name: 'Benchmark', amount: 1e12 });

/** MongoDB's checkpoint slows a part of each minute, and must not fall to one load alone. */
const TURNS = 12;

/** The two loads take turns, so that a drift in the machine's speed meets both. */
async function compareOneBudget(
  installation: Installation,
  seconds: number,
  work: string,
  apiUrls: string[],
): Promise<Result[]> {
  const budgetCode = `SHARED-${Date.now()}`;
  await addLargeBudget(installation, budgetCode);
  await claimsPerSecond(installation, seconds / 2, budgetCode, apiUrls);
  let free = 0;
  let shared = 0;
  for (let turn = 0; turn < TURNS; turn++) {
    free += (await claimsPerSecond(installation, seconds / TURNS, null, apiUrls)) / TURNS;
    shared += (await claimsPerSecond(installation, seconds / TURNS, budgetCode, apiUrls)) / TURNS;
  }
  return [measured(work, free, 'a second'), rateAgainst('The same, all on one budget', shared, free, 0.9)];
}

export async function measureWrites(installation: Installation, seconds: number): Promise<Result[]> {
  const rates = [
    ...(await compareOneBudget(installation, seconds, 'Whole five-level claims, 16 clients', [
      installation.apiUrl,
    ])),
    ...(await withOwnApi(installation, ({ apiUrl }) =>
      compareOneBudget(installation, seconds, 'Whole claims, two API processes', [
        installation.apiUrl,
        apiUrl,
      ]),
    )),
  ];
  const [, delays] = await Promise.all([
    claimsPerSecond(installation, seconds),
    freshnessMs(installation, performance.now() + seconds * 1000),
  ]);
  await untilFresh(installation);
  return [...rates, measured('KPI freshness under that load, p99', percentile(delays, 0.99), 'ms', 1_000)];
}

export async function measureRebuild(installation: Installation): Promise<Result[]> {
  const { apiUrl, tokenOf } = installation;
  // Claims of an earlier part that are counted during the rebuild would look like a fault of it.
  await untilFresh(installation);
  const read = (): Promise<Kpi> => call(`${apiUrl}/kpis/budget-vs-actual?groupBy=month`, tokenOf(ADMIN));
  const before = JSON.stringify((await read()).data);
  const startedAt = performance.now();
  await call(`${apiUrl}/kpis/refresh`, tokenOf(ADMIN), {});
  let reads = 0;
  let partial = 0;
  for (let stale = true; stale; reads++) {
    const { data, meta } = await sleep(50).then(read);
    if (JSON.stringify(data) !== before) partial++;
    stale = meta.stale;
  }
  const rebuild = measured('Rebuilding every KPI', (performance.now() - startedAt) / 1000, 's');
  return [
    rebuild,
    {
      ...measured('Reads during it that differed', partial, `of ${reads}`),
      target: 'none',
      holds: partial === 0,
    },
  ];
}
