import { setTimeout as sleep } from 'node:timers/promises';
import { addDays } from '../../src/domain/calendar/days.ts';
import { chunksOf } from '../../src/domain/lists.ts';
import { sum } from '../../src/domain/money.ts';
import { seeded } from '../samples/random.ts';
import { secondsOf } from './race.ts';
import { call } from './client.ts';
import { ADMIN, DEALERS, INITIATORS, LEAD } from './data.ts';
import { heavyCall, lightMsDuring, lightUsersBeside } from './heavy.ts';
import { withOwnApi, type Installation } from './installation.ts';
import { measured, type Result } from './results.ts';
import { addLargeBudget } from './writes.ts';

const MOST_PURCHASES = 100_000;
const IN_ONE_CALL = 1_000;
const YEAR = { from: '2025-04-01', to: '2026-03-31' };

interface Invented {
  dealerCode: string;
  reference: string;
  date: string;
  amount: number;
}

/** They come in the order of their dates, as in a register, so the dealers are mixed. One in twenty is a return. */
function inventPurchases(count: number): Invented[] {
  const random = seeded(21);
  return Array.from({ length: count }, (_purchase, index) => ({
    dealerCode: random.pick(DEALERS).dealerCode,
    reference: `SI/25-26/${index}`,
    date: addDays(YEAR.from, Math.floor((365 * index) / count)),
    amount: random.integer(1_000, 500_000) * (index % 20 === 19 ? -1 : 1),
  }));
}

const registerOf = (purchases: Invented[]): string =>
  [
    'Party Code,Invoice No,Invoice Date,Taxable Value,GST',
    ...purchases.map(({ dealerCode, reference, date, amount }) =>
      [dealerCode, reference, date, amount < 0 ? `(${-amount})` : amount, (0.18 * amount).toFixed(2)].join(),
    ),
  ].join('\n');

async function addProgramme(installation: Installation): Promise<string> {
  const programmeCode = `EARN-${Date.now()}`;
  await addLargeBudget(installation, programmeCode);
  await call(`${installation.apiUrl}/programmes`, installation.tokenOf(ADMIN), {
    programmeCode,
    name: 'Benchmark',
    budgetCode: programmeCode,
    ...YEAR,
    teams: [{ ownerEmail: INITIATORS[0], departmentLeadEmail: LEAD }],
    activities: [{ activityType: 'Ride Event', sharePercent: 50 }],
    accrual: { tiers: [0, 5e6, 1e7].map((over, position) => ({ over, percent: 1 + position / 2 })) },
  });
  return programmeCode;
}

/** Loads the purchases into a new programme while light users work, and checks that all of them have earned. */
async function measureLoad(
  installation: Installation,
  purchases: Invented[],
  way: string,
  load: (path: string) => Promise<unknown>,
): Promise<Result[]> {
  const { apiUrl, tokenOf } = installation;
  const programmeCode = await addProgramme(installation);
  const work = `${purchases.length.toLocaleString('en')} purchases ${way}`;
  let seconds = 0;
  const beside = await lightUsersBeside(installation, work, async () => {
    seconds = await secondsOf(() => load(`/programmes/${programmeCode}/purchases`));
  });
  const { data } = await call<{ data: Record<'purchased' | 'earned' | 'granted', number> }>(
    `${apiUrl}/earnings/totals?programmeCode=${programmeCode}`,
    tokenOf(ADMIN),
  );
  if (data.purchased !== sum(purchases.map(({ amount }) => amount)) || data.granted !== data.earned)
    throw new Error(`The totals after ${work} are wrong: ${JSON.stringify(data)}`);
  return [measured(`Loading ${work}`, seconds, 's', 60), ...beside];
}

async function measureLoads(installation: Installation): Promise<Result[]> {
  const { api } = installation;
  const purchases = inventPurchases(Math.min(installation.claims, MOST_PURCHASES));
  const register = registerOf(purchases);
  async function sendInCalls(path: string): Promise<void> {
    for (const some of chunksOf(purchases, IN_ONE_CALL))
      await call(installation.apiUrl + path, installation.tokenOf(ADMIN), { purchases: some });
  }
  await lightMsDuring(installation, sleep(10_000));
  return [
    ...(await measureLoad(installation, purchases, 'from a sales register', (path) =>
      heavyCall(installation, `${path}/import`, register),
    )),
    measured('Peak memory of the process that loaded it', api.peakOfHelpers(), 'MB', 300),
    ...(await measureLoad(
      installation,
      purchases,
      `in calls of ${IN_ONE_CALL.toLocaleString('en')}`,
      sendInCalls,
    )),
    measured('Peak memory of the API that took both', api.peakMegabytes(), 'MB', 300),
  ];
}

export const measurePurchases = (main: Installation): Promise<Result[]> => withOwnApi(main, measureLoads);
