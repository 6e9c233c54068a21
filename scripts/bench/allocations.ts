import { call } from './client.ts';
import { ADMIN, inventDealers } from './data.ts';
import type { Installation } from './installation.ts';
import { measured, type Result } from './results.ts';
import { addLargeBudget } from './writes.ts';

/** The installation must have that many dealers. */
export async function measureAllocations(installation: Installation): Promise<Result[]> {
  const { apiUrl, tokenOf } = installation;
  const budgetCode = `BENCH-${Date.now()}`;
  await addLargeBudget(installation, budgetCode);
  const dealers = inventDealers(5_000);
  const results: Result[] = [];
  for (const [work, amount] of [
    ['Making', 100_000],
    ['Changing', 120_000],
  ] as const) {
    const allocations = dealers.map(({ dealerCode }) => ({ dealerCode, amount }));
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
