import { stateName } from '../../src/domain/people/places.ts';
import { ACTIVITY_TYPES } from '../samples/claims.ts';
import { PLACES } from '../samples/people.ts';
import { seeded } from '../samples/random.ts';
import { call, send, type Answer } from './client.ts';
import { ADMIN, DEALERS, LEAD } from './data.ts';
import { fundingCodeOf } from './funds.ts';
import type { Installation } from './installation.ts';
import { race } from './race.ts';
import { compare, type Result } from './results.ts';

const DEEP_FILTERS = ['region=South', 'status=APPROVED', 'utilizedBudget[gt]=20000'];

const among = <T>(values: readonly T[], choice: number): T => values[choice % values.length] as T;

/** The cursor after 25,000 rows, where page 1,000 ends. */
async function deepPath({ apiUrl, tokenOf }: Installation, filter: string): Promise<string> {
  let path = `/dealer-claims?${filter}`;
  for (let rows = 0; rows < 25_000; rows += 200) {
    const { page } = await call<{ page: { nextCursor: string | null } }>(
      `${apiUrl}${path}&limit=200`,
      tokenOf(ADMIN),
    );
    if (page.nextCursor === null) throw new Error(`${filter} has fewer than 1,000 pages`);
    path = `/dealer-claims?${filter}&cursor=${page.nextCursor}`;
  }
  return path;
}

export async function measureGrowth(large: Installation, small: Installation): Promise<Result[]> {
  const random = seeded(6);
  const deepPaths = new Map<Installation, string[]>();
  for (const installation of [large, small])
    deepPaths.set(
      installation,
      await Promise.all(DEEP_FILTERS.map((filter) => deepPath(installation, filter))),
    );
  // The busiest dealers, who have a full page at either size.
  const dealer = (choice: number): string => DEALERS[choice % 100]?.email ?? '';

  const works: Record<string, (choice: number, installation: Installation) => [email: string, path: string]> =
    {
      'First page': (choice) => [ADMIN, `/dealer-claims?region=South&utilizedBudget[gt]=${45_000 + choice}`],
      'Page 1,000': (choice, installation) => [
        ADMIN,
        deepPaths.get(installation)?.[choice % DEEP_FILTERS.length] ?? '',
      ],
      'My pending tasks': (choice) => [LEAD, `/workflows?view=pending&limit=${20 + (choice % 11)}`],
      "A dealer's own list": (choice) => [dealer(choice), '/dealer-claims'],
      'Recent activity': (choice) => [choice % 2 === 0 ? ADMIN : dealer(choice), '/activities'],
      'One budget': (choice) => [
        ADMIN,
        `/dealer-claims?budgetCode=${fundingCodeOf(stateName(among(PLACES, choice)[1]))}`,
      ],
      'One programme': (choice) => [
        ADMIN,
        `/dealer-claims?programmeCode=${fundingCodeOf(among(ACTIVITY_TYPES, choice))}`,
      ],
      Overspent: (choice) => [ADMIN, `/dealer-claims?overspent=true&limit=${20 + (choice % 11)}`],
      'A common word': (choice) => [ADMIN, `/dealer-claims?q=${among(ACTIVITY_TYPES, choice)}`],
      "One claim's number": (choice) => [ADMIN, `/dealer-claims?q=OLD-${small.claims - choice}`],
      'Budget by budget': () => [ADMIN, '/kpis/budget-vs-actual?groupBy=budget'],
      'Budget by programme': () => [ADMIN, '/kpis/budget-vs-actual?groupBy=programme'],
    };
  const results: Result[] = [];
  const smaller = `at ${small.claims.toLocaleString('en')}`;
  for (const [work, requestOf] of Object.entries(works)) {
    const ask =
      (installation: Installation) =>
      (choice: number): Promise<Answer> => {
        const [email, path] = requestOf(choice, installation);
        return send(installation.apiUrl + path, installation.tokenOf(email));
      };
    const timings = await race({
      ways: { Claimflow: ask(large), [smaller]: ask(small) },
      nextInput: () => random.integer(0, 10_000),
      rounds: 500,
    });
    results.push(...compare(`Growth: ${work}`, timings, smaller, { atMost: 1.5 }));
  }
  return results;
}
