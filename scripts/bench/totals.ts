import { ACTIVITY_TYPES } from '../samples/claims.ts';
import { seeded } from '../samples/random.ts';
import { send, type Answer } from './client.ts';
import { ADMIN } from './data.ts';
import { anyQuery, type Ways } from './filters.ts';
import type { Installation } from './installation.ts';
import { race, type Timing } from './race.ts';
import { compare, type Result } from './results.ts';

const hasAmountRange = (query: string): boolean => query.includes('[');

/** The sample has no recoveries, so the other databases have no column for them. */
const comparablePart = (text: string): string =>
  JSON.stringify({ ...(JSON.parse(text) as { data: object }).data, recoveredAmount: undefined });

/** Times totals and a manager's text search against an ordinary page, and totals over an amount range against PostgreSQL. */
export async function measureTotals(
  { apiUrl, tokenOf, claims }: Installation,
  ways: Ways,
): Promise<Result[]> {
  const random = seeded(10);
  const ask = (path: string): Promise<Answer> => send(apiUrl + path, tokenOf(ADMIN));
  function anyFilter(withRange: boolean): string {
    const query = anyQuery(random).replace(/&sort=.*/, '');
    // The baseline has no users to look an address up in.
    return hasAmountRange(query) === withRange && !(withRange && query.includes('pendingWith'))
      ? query
      : anyFilter(withRange);
  }
  const againstPage = (
    list: string,
    path: string,
    nextInput: () => string,
  ): Promise<Record<string, Timing>> =>
    race({
      ways: { Claimflow: (query: string) => ask(path + query), 'a page': () => ask(list) },
      nextInput,
      rounds: 200,
      timeBudgetMs: 20_000,
    });
  const totals = (nextInput: () => string): Promise<Record<string, Timing>> =>
    againstPage('/dealer-claims', '/dealer-claims/totals?', nextInput);
  const search = (nextInput: () => string): Promise<Record<string, Timing>> =>
    againstPage('/workflows', '/workflows?q=', nextInput);
  const pageGoal = { atMost: 5 };
  const unranged = await totals(() => anyFilter(false));
  const ranged = await race({
    ways: ways('PostgreSQL'),
    nextInput: () => `/dealer-claims/totals?${anyFilter(true)}`,
    rounds: 150,
    timeBudgetMs: Infinity,
    comparablePart,
  });
  return [
    ...compare('Totals of all claims', await totals(() => ''), 'a page', pageGoal),
    ...compare('Totals, random filters', unranged, 'a page', pageGoal),
    ...compare('Totals, random filters, p90', unranged, 'a page', pageGoal, 0.9),
    ...compare('Totals with an amount range', ranged, 'PostgreSQL', { atMost: 2 }),
    ...compare('Totals with an amount range, p90', ranged, 'PostgreSQL', { atMost: 2 }, 0.9),
    ...compare(
      'Search for part of a number',
      await search(() => String(random.integer(claims / 10, claims))),
      'a page',
      pageGoal,
    ),
    ...compare(
      'Search for a common word',
      await search(() => random.pick(ACTIVITY_TYPES)),
      'a page',
      pageGoal,
    ),
    ...compare(
      'Search for text that no request has',
      await search(() => `rides ${random.integer(1, 1_000)}`),
      'a page',
      pageGoal,
    ),
  ];
}
