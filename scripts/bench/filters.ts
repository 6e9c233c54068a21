import { addDays } from '../../src/domain/calendar/days.ts';
import { stateName } from '../../src/domain/people/places.ts';
import { ACTIVITY_TYPES, CATEGORIES } from '../samples/claims.ts';
import { PLACES } from '../samples/people.ts';
import { seeded, type Random } from '../samples/random.ts';
import { call, type Answer } from './client.ts';
import { DEALERS, LEAD } from './data.ts';
import type { Installation } from './installation.ts';
import { race, type Timing } from './race.ts';
import { compare, type Result } from './results.ts';

/** Gives, for each named baseline and for Claimflow, a function that requests a path from it. */
export type Ways = (...names: string[]) => Record<string, (path: string) => Promise<Answer>>;

const comparablePart = (text: string): string =>
  (JSON.parse(text) as { data: { requestId: string }[] }).data.map(({ requestId }) => requestId).join();

/**
 * Makes a query of one to four random filters. Its amounts range from matching nearly every claim to matching
 * none.
 */
export function anyQuery(random: Random): string {
  const amount = (): number => Math.round(1_000 * 2_000 ** random.next());
  const range = (name: string): string => {
    const min = amount();
    const kind = random.next();
    return kind < 0.6
      ? `${name}[gt]=${min}`
      : kind < 0.8
        ? `${name}[lte]=${min}`
        : `${name}[gte]=${min}&${name}[lt]=${Math.round(min * 1.3)}`;
  };
  const from = addDays('2023-10-01', random.integer(0, 1_090));
  const filters = [
    `region=${[...new Set([random.pick(PLACES)[0], ...(random.next() < 0.3 ? [random.pick(PLACES)[0]] : [])])].join()}`,
    `state=${stateName(random.pick(PLACES)[1])}`,
    `dealerCode=${random.pick(DEALERS).dealerCode}`,
    `activityType=${random.pick(ACTIVITY_TYPES)}`,
    `category=${random.pick(CATEGORIES)}${random.next() < 0.5 ? `&${range('categoryAmount')}` : ''}`,
    `status=${random.pick(['APPROVED', 'REJECTED', 'CANCELLED', 'PENDING'])}`,
    random.next() < 0.7
      ? `settlementState=${random.pick(['AWAITING_INVOICE', 'SETTLED', 'NOT_DUE'])}`
      : `pendingWith=${LEAD}`,
    `from=${from}&to=${addDays(from, random.pick([0, 6, 30, 90, 365]))}`,
    range('utilizedBudget'),
    range('approvedBudget'),
  ];
  const chosen = new Set(Array.from({ length: random.integer(1, 4) }, () => random.pick(filters)));
  return [
    ...chosen,
    `sort=${random.pick(['-createdAt', 'createdAt', 'utilizedBudget', '-utilizedBudget'])}`,
  ].join('&');
}

export async function measureFilters({ apiUrl, tokenOf }: Installation, ways: Ways): Promise<Result[]> {
  const random = seeded(4);
  const run = (others: string[], nextQuery: () => string): Promise<Record<string, Timing>> =>
    race({
      ways: ways(...others),
      nextInput: () => `/dealer-claims?${nextQuery()}`,
      rounds: 1_000,
      timeBudgetMs: 8_000,
      comparablePart,
    });
  const broadQuery = (): string => `region=South&utilizedBudget[gt]=${random.integer(45_000, 55_000)}`;

  const broad = await run(['floor', 'every id', 'workflow first', 'PostgreSQL'], broadQuery);
  const rare = await run(
    ['workflow first', 'PostgreSQL'],
    () => `region=South&utilizedBudget[gt]=${random.integer(480_000, 560_000)}`,
  );
  const deep = await run(
    ['workflow first', 'PostgreSQL'],
    () =>
      `state=Goa&category=${random.pick(CATEGORIES.slice(3))}&utilizedBudget[gt]=${random.integer(220_000, 260_000)}`,
  );

  // The baseline has no users to look an address up in.
  const leadId = (await call<{ data: { userId: string } }>(`${apiUrl}/me`, tokenOf(LEAD))).data.userId;
  const { Claimflow, PostgreSQL } = ways('PostgreSQL');
  const mixWays = {
    ...(Claimflow && { Claimflow }),
    ...(PostgreSQL && {
      PostgreSQL: (path: string) =>
        PostgreSQL(path.replace(`pendingWith=${LEAD}`, `pendingWithId=${leadId}`)),
    }),
  };
  const mix = await race({
    ways: mixWays,
    nextInput: () => `/dealer-claims?${anyQuery(random)}`,
    rounds: 1_500,
    timeBudgetMs: Infinity,
    comparablePart,
  });

  const south = 'South, over 50,000';
  const rareSouth = 'South, over 500,000';
  const goa = 'Goa, one category, over 240,000';
  return [
    ...compare(south, broad, 'floor', { atMost: 1.5 }),
    ...compare(south, broad, 'every id', { faster: 100 }),
    ...compare(south, broad, 'workflow first', null),
    ...compare(south, broad, 'PostgreSQL', null),
    ...compare(rareSouth, rare, 'workflow first', { faster: 1_000 }),
    ...compare(rareSouth, rare, 'PostgreSQL', null),
    ...compare(goa, deep, 'workflow first', { faster: 1_000 }),
    ...compare(goa, deep, 'PostgreSQL', null),
    ...compare('Random mix of filters, median', mix, 'PostgreSQL', { atMost: 2 }),
    ...compare('Random mix of filters, p99', mix, 'PostgreSQL', { faster: 3 }, 0.99),
  ];
}
