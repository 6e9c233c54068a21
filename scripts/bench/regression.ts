// Times on a shared machine drift between runs by more than the change that matters. So to compare two
// builds, both run side by side on the same claims, and are asked in turn.
import { CATEGORIES } from '../samples/claims.ts';
import { seeded, type Random } from '../samples/random.ts';
import { send, type Answer } from './client.ts';
import { ADMIN, DEALERS, LEAD } from './data.ts';
import { anyQuery } from './filters.ts';
import { untilFresh, type Installation } from './installation.ts';
import { measureInvoices } from './invoices.ts';
import { KPIS } from './kpis.ts';
import { race, timingOf } from './race.ts';
import { compare, type Result } from './results.ts';
import { addLargeBudget, claimsPerSecond } from './writes.ts';

const ALLOWED_SLOWDOWN = 1.15;
const OTHER = 'other build';

type NextRequest = (random: Random) => [email: string, path: string];

const claims = (query: string): [string, string] => [ADMIN, `/dealer-claims?${query}`];

const READS: Record<string, NextRequest> = {
  'South, over 50,000': (random) =>
    claims(`region=South&utilizedBudget[gt]=${random.integer(45_000, 55_000)}`),
  'South, over 500,000': (random) =>
    claims(`region=South&utilizedBudget[gt]=${random.integer(480_000, 560_000)}`),
  'Goa, one category, over 240,000': (random) =>
    claims(
      `state=Goa&category=${random.pick(CATEGORIES.slice(3))}&utilizedBudget[gt]=${random.integer(220_000, 260_000)}`,
    ),
  'Random mix of filters': (random) => claims(anyQuery(random)),
  'My pending tasks': () => [LEAD, '/workflows?view=pending'],
  "A dealer's own list": (random) => [random.pick(DEALERS.slice(0, 100)).email, '/dealer-claims'],
  'Recent activity': () => [ADMIN, '/activities'],
  ...Object.fromEntries(
    KPIS.map(([name = '', path = '']): [string, NextRequest] => [name, () => [ADMIN, `/kpis/${path}`]]),
  ),
};

async function compareReads(ours: Installation, other: Installation): Promise<Result[]> {
  const random = seeded(10);
  const ask =
    ({ apiUrl, tokenOf }: Installation) =>
    ([email, path]: [string, string]): Promise<Answer> =>
      send(apiUrl + path, tokenOf(email));
  const results: Result[] = [];
  for (const [work, nextRequest] of Object.entries(READS)) {
    const isMix = work.startsWith('Random');
    const timings = await race({
      ways: { Claimflow: ask(ours), [OTHER]: ask(other) },
      nextInput: () => nextRequest(random),
      rounds: isMix ? 1_500 : 400,
      timeBudgetMs: isMix ? Infinity : 3_000,
    });
    results.push(...compare(work, timings, OTHER, { atMost: ALLOWED_SLOWDOWN }));
    if (isMix) results.push(...compare(`${work}, p99`, timings, OTHER, { atMost: ALLOWED_SLOWDOWN }, 0.99));
  }
  return results;
}

/** Each build gets this many turns at the write load, after one that warms it up. */
const TURNS = 6;

async function compareWrites(ours: Installation, other: Installation, seconds: number): Promise<Result[]> {
  const compareMs = (work: string, oursMs: number[], otherMs: number[]): Result[] =>
    compare(work, { Claimflow: timingOf(oursMs), [OTHER]: timingOf(otherMs) }, OTHER, {
      atMost: ALLOWED_SLOWDOWN,
    });

  async function compareClaims(work: string, budgetCode: string | null): Promise<Result[]> {
    const [oursMs, otherMs]: [number[], number[]] = [[], []];
    for (let turn = 0; turn <= TURNS; turn++) {
      for (const installation of turn % 2 === 0 ? [ours, other] : [other, ours]) {
        const rate = await claimsPerSecond(installation, seconds / TURNS, budgetCode);
        if (turn > 0) (installation === ours ? oursMs : otherMs).push(1_000 / rate);
        await untilFresh(installation);
      }
    }
    return compareMs(work, oursMs, otherMs);
  }

  const budgetCode = `SHARED-${Date.now()}`;
  for (const installation of [ours, other]) await addLargeBudget(installation, budgetCode);
  const importMs = ({ loading, claims }: Installation): number[] => [(1_000 * loading.seconds) / claims];
  return [
    ...(await compareClaims('A whole claim, 16 clients', null)),
    ...(await compareClaims('The same, all on one budget', budgetCode)),
    ...compareMs('Importing a claim', importMs(ours), importMs(other)),
  ];
}

export const compareBuilds = async (
  ours: Installation,
  other: Installation,
  { only, seconds }: { only: string[]; seconds: number },
): Promise<Result[]> => [
  ...(only.some((part) => !['writes', 'invoices'].includes(part)) ? await compareReads(ours, other) : []),
  ...(only.includes('writes') ? await compareWrites(ours, other, seconds) : []),
  ...(only.includes('invoices') ? await measureInvoices(ours, other) : []),
];
