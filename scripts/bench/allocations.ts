import { join } from 'node:path';
import { call } from './client.ts';
import { ADMIN, inventDealers, writeCsv } from './data.ts';
import type { Installation } from './installation.ts';
import { runCommand } from './processes.ts';
import { measured, type Result } from './results.ts';
import { addLargeBudget } from './writes.ts';

/** The first of them are the dealers who have claims. */
export const ALLOCATED_DEALERS = inventDealers(5_000);

export async function seedAllocatedDealers({ folder, env }: Installation): Promise<void> {
  const path = join(folder, 'allocated.csv');
  await writeCsv(path, ALLOCATED_DEALERS);
  await runCommand(['seed-dealers', path], env);
}

export async function measureAllocations(installation: Installation): Promise<Result[]> {
  const { apiUrl, tokenOf } = installation;
  const budgetCode = `BENCH-${Date.now()}`;
  await addLargeBudget(installation, budgetCode);
  await seedAllocatedDealers(installation);
  const results: Result[] = [];
  for (const [work, amount] of [
    ['Making', 100_000],
    ['Changing', 120_000],
  ] as const) {
    const allocations = ALLOCATED_DEALERS.map(({ dealerCode }) => ({ dealerCode, amount }));
    const startedAt = performance.now();
    await call(`${apiUrl}/budgets/${budgetCode}/allocations`, tokenOf(ADMIN), { allocations });
    results.push(measured(`${work} 5,000 allocations`, (performance.now() - startedAt) / 1000, 's', 10));
  }
  const toCode = `${budgetCode}-NEXT`;
  await call(`${apiUrl}/budgets`, tokenOf(ADMIN), { budgetCode: toCode, name: 'Next year', amount: 0 });
  const startedAt = performance.now();
  const order = { toCode, percent: 50, reason: 'Year end' };
  await call(`${apiUrl}/budgets/${budgetCode}/carry-forward`, tokenOf(ADMIN), order);
  return [
    ...results,
    measured('Carrying 5,000 allocations forward', (performance.now() - startedAt) / 1000, 's', 20),
  ];
}
