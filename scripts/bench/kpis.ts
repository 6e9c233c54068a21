import { addDays } from '../../src/domain/calendar/days.ts';
import { seeded } from '../samples/random.ts';
import { FIGURES } from './baselines/query.ts';
import type { Ways } from './filters.ts';
import { race } from './race.ts';
import { compare, type Result } from './results.ts';

export const KPIS = [
  ...['region', 'state', 'activityType', 'month', 'financialYear', 'dealer'].map((group) => [
    `Budget by ${group}`,
    `budget-vs-actual?groupBy=${group}&`,
  ]),
  ['Expense categories', 'expense-categories?'],
  ['Pipeline', 'pipeline?'],
  ['Ageing', 'ageing?'],
  ...['level', 'templateType', 'approver'].map((group) => [
    `Turnaround by ${group}`,
    `turnaround?groupBy=${group}&`,
  ]),
];

const COMPARED = ['key', 'claims', 'amount', ...FIGURES, 'decisions', 'meanHours', 'p90Hours', 'breached'];

function comparablePart(text: string): string {
  const rows = (JSON.parse(text) as { data: Record<string, unknown>[] }).data.filter(
    ({ claims }) => claims !== 0,
  );
  return rows
    .map((row) => JSON.stringify(COMPARED.map((field) => row[field])))
    .sort()
    .join();
}

export async function measureKpis(ways: Ways): Promise<Result[]> {
  const random = seeded(5);
  const twoYears = (): string => {
    const from = `2024-0${random.integer(1, 9)}-${random.integer(10, 20)}`;
    return `from=${from}&to=${addDays(from, 730)}`;
  };
  const results: Result[] = [];
  for (const [name = '', path = ''] of KPIS) {
    for (const [span, nextRange] of [
      ['all time', () => ''],
      ['two years', twoYears],
    ] as const) {
      const timings = await race({
        ways: ways('live aggregation', 'PostgreSQL'),
        nextInput: () => `/kpis/${path}${nextRange()}`,
        rounds: 60,
        timeBudgetMs: 2_500,
        comparablePart,
      });
      const work = `${name}, ${span}`;
      const byDealer = name.endsWith('dealer');
      results.push(
        ...compare(work, timings, 'live aggregation', { faster: byDealer ? 20 : 100 }),
        ...compare(work, timings, 'PostgreSQL', { faster: 5 }),
      );
    }
  }
  return results;
}
