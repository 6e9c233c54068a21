import { addDays, dayOf } from '../../src/domain/calendar/days.ts';
import { LIMITS } from '../../src/domain/limits.ts';
import { ACTIVITY_TYPES } from '../samples/claims.ts';
import { printNote } from '../terminal.ts';
import { call, send, type Answer } from './client.ts';
import { ADMIN, DEALERS, PERIOD, ZONE } from './data.ts';
import { fundingCodeOf } from './funds.ts';
import type { Installation } from './installation.ts';
import { race } from './race.ts';
import { compare, measured, type Result } from './results.ts';

/** The default of QUERY_TIMEOUT_MS. */
const TIME_LIMIT_MS = 4_000;

// The period before a running one ends within a month, so it needs the rollups of days too.
const YEAR = 'from=2025-04-01&to=2026-03-31';
const BEFORE = 'from=2024-04-01&to=2024-12-25';

const CALLS: Record<string, string> = {
  'Headline and statuses': `pipeline?${YEAR}`,
  'The same before': `pipeline?${BEFORE}`,
  'Still to pay': `ageing?${YEAR}`,
  'Still to pay before': `ageing?${BEFORE}`,
  'Spend by month': `budget-vs-actual?groupBy=month&${YEAR}`,
  'Use by region': `budget-vs-actual?groupBy=region&${YEAR}`,
  'Use by region before': `budget-vs-actual?groupBy=region&${BEFORE}`,
  'Use by programme': `budget-vs-actual?groupBy=programme&${YEAR}`,
  'Use by programme before': `budget-vs-actual?groupBy=programme&${BEFORE}`,
  'By activity': `budget-vs-actual?groupBy=activityType&${YEAR}`,
  'By category': `expense-categories?${YEAR}`,
  'Spend by month of approval': `budget-vs-actual?groupBy=month&dateBasis=approved&${YEAR}`,
  'Spend by month of settlement, all time': 'budget-vs-actual?groupBy=month&dateBasis=settled',
  'Budget by month': `budgeted?${YEAR}`,
  'Where claims wait': 'waiting',
  Unpaid: 'ageing',
  'Allocations that lapse': 'expiring-allocations?limit=25',
  'Their sums': 'expiring-allocations?groupBy=day&limit=3',
  Turnaround: `turnaround?${YEAR}`,
};

/** The first activity type and the first dealer are the commonest, and all types together match every claim. */
const [COMMONEST = ''] = ACTIVITY_TYPES;
const CUTS: Record<string, string> = {
  'one dealer': `dealerCode=${DEALERS[0]?.dealerCode ?? ''}`,
  'one budget': `budgetCode=${fundingCodeOf('Karnataka')}`,
  'one programme': `programmeCode=${fundingCodeOf(COMMONEST)}`,
  'one activity type': `activityType=${COMMONEST}`,
  'all activity types': `activityType=${ACTIVITY_TYPES.join()}`,
};

const CUT_KPIS = ['pipeline?', 'expense-categories?', 'budget-vs-actual?groupBy=dealer&'];

// A KPI counts only so many claims, so the cut leaves out those that were opened after the loaded ones.
const CUT_DAYS = [
  `dateBasis=opened&to=${addDays(dayOf(PERIOD.before, ZONE), -1)}`,
  'dateBasis=approved&from=2000-01-01',
  'dateBasis=settled',
];

/** Gives every dealer an allocation that expires, so that the KPIs about budgets have something to read. */
async function allocate({ apiUrl, tokenOf, database }: Installation): Promise<void> {
  const budgetCode = 'LAPSES';
  // Data that is kept has them from an earlier run.
  if (await database.collection('budgets').findOne({ budgetCode })) return;
  const budget = { budgetCode, name: 'Lapses', amount: 1e9, from: '2025-04-01', expiresOn: '2099-03-31' };
  await call(`${apiUrl}/budgets`, tokenOf(ADMIN), budget);
  const allocations = DEALERS.map(({ dealerCode }, position) => ({ dealerCode, amount: 10_000 + position }));
  await call(`${apiUrl}/budgets/${budgetCode}/allocations`, tokenOf(ADMIN), { allocations });
}

/** Times each call of the dashboard against a page, and the slowest KPI of each cut over all time. */
export async function measureDashboard(installation: Installation): Promise<Result[]> {
  const ask = (path: string): Promise<Answer> =>
    send(installation.apiUrl + path, installation.tokenOf(ADMIN));
  await allocate(installation);
  const results: Result[] = [];
  for (const [work, path] of Object.entries(CALLS)) {
    const timings = await race({
      ways: { Claimflow: () => ask(`/kpis/${path}`), 'a page': () => ask('/dealer-claims') },
      nextInput: () => path,
      rounds: 50,
    });
    results.push(...compare(`Dashboard: ${work}`, timings, 'a page', { atMost: 5 }));
  }
  if (installation.claims > LIMITS.claimsCountedLive) {
    printNote('There are more claims than a KPI counts without rollups, so the cuts are left out.');
    return results;
  }
  for (const [name, cut] of Object.entries(CUTS)) {
    let slowestMs = 0;
    for (const path of CUT_KPIS.flatMap((kpi) => CUT_DAYS.map((days) => `/kpis/${kpi}${cut}&${days}`))) {
      const { Claimflow } = await race({
        ways: { Claimflow: ask },
        nextInput: () => path,
        rounds: 1,
        timeBudgetMs: Infinity,
      });
      slowestMs = Math.max(slowestMs, ...(Claimflow?.ms ?? []));
    }
    results.push(measured(`The slowest KPI cut by ${name}`, slowestMs, 'ms', TIME_LIMIT_MS));
  }
  return results;
}
