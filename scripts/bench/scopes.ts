import { newUser, type User } from '../../src/domain/people/user.ts';
import { readConfig } from '../../src/platform/config.ts';
import { newId } from '../../src/platform/ids.ts';
import { loadTokenKey, signToken } from '../../src/platform/tokens.ts';
import { ACTIVITY_TYPES } from '../samples/claims.ts';
import { seeded } from '../samples/random.ts';
import { send, type Answer } from './client.ts';
import { DEALERS } from './data.ts';
import type { Installation } from './installation.ts';
import { race } from './race.ts';
import { compare, type Result } from './results.ts';

const UNLIMITED = 'all regions';
const OWNER = '20 outlets';

type Work = (choice: number) => string;

const PAGES: Record<string, Work> = {
  'Newest claims': (choice) => `/dealer-claims?limit=${20 + (choice % 11)}`,
  'Claims by amount': (choice) => `/dealer-claims?sort=-utilizedBudget&limit=${20 + (choice % 11)}`,
  'Approved, over 50,000': (choice) => `/dealer-claims?status=APPROVED&utilizedBudget[gt]=${45_000 + choice}`,
  'A common word': (choice) => `/dealer-claims?q=${ACTIVITY_TYPES[choice % ACTIVITY_TYPES.length] ?? ''}`,
  'All requests': (choice) => `/workflows?limit=${20 + (choice % 11)}`,
  'Recent activity': (choice) => `/activities?limit=${20 + (choice % 11)}`,
  Totals: () => '/dealer-claims/totals',
  'Totals, approved, over 50,000': (choice) =>
    `/dealer-claims/totals?status=APPROVED&utilizedBudget[gt]=${45_000 + choice}`,
};

const KPIS: Record<string, Work> = {
  'Budget by state': () => '/kpis/budget-vs-actual?groupBy=state',
  'Budget by dealer': () => '/kpis/budget-vs-actual?groupBy=dealer',
  Pipeline: () => '/kpis/pipeline',
};

/** The callers are written straight into the database. South is the largest region, and Central the smallest. */
async function callersOf({ database, env }: Installation): Promise<Record<string, string>> {
  const users = database.collection<User & { _id: string }>('users');
  const codes = DEALERS.filter((_dealer, index) => index % 100 === 50).map(({ dealerCode }) => dealerCode);
  const outletIds = await users.distinct('_id', { dealerCode: { $in: codes } });
  const manager = { kind: 'STAFF', role: 'MANAGEMENT' } as const;
  const callers: Record<string, Pick<User, 'kind'> & Partial<User>> = {
    [UNLIMITED]: manager,
    South: { ...manager, regions: ['South'] },
    Central: { ...manager, regions: ['Central'] },
    [OWNER]: { kind: 'MEMBER', memberships: outletIds.map((dealerId) => ({ dealerId, access: 'FULL' })) },
  };
  const key = await loadTokenKey(readConfig(env));
  const tokens: Record<string, string> = {};
  for (const [displayName, fields] of Object.entries(callers)) {
    const userId = newId();
    await users.insertOne({
      _id: userId,
      ...newUser({ ...fields, userId, displayName, email: `${userId}@maker.example` }),
    });
    tokens[displayName] = signToken(key, 'api', { sub: userId }, 86_400);
  }
  return tokens;
}

/** Times callers who see a part of the claims against a manager who sees all. They take turns at every call. */
export async function measureScopes(installation: Installation): Promise<Result[]> {
  const random = seeded(11);
  const tokens = Object.entries(await callersOf(installation));
  const results: Result[] = [];
  for (const [work, pathOf] of Object.entries({ ...PAGES, ...KPIS })) {
    const callers = tokens.filter(([name]) => name !== OWNER || work in PAGES);
    const timings = await race({
      ways: Object.fromEntries(
        callers.map(([name, token]) => [
          name,
          (path: string): Promise<Answer> => send(installation.apiUrl + path, token),
        ]),
      ),
      nextInput: () => pathOf(random.integer(0, 10_000)),
      rounds: 150,
      timeBudgetMs: Infinity,
    });
    for (const [name, timing] of Object.entries(timings).filter(([each]) => each !== UNLIMITED))
      results.push(
        ...compare(`${work}: ${name}`, { [name]: timing, ...timings }, UNLIMITED, { atMost: 1.5 }),
      );
  }
  return results;
}
