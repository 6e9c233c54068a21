import { seeded } from '../samples/random.ts';
import { printNote } from '../terminal.ts';
import { call, send, type Answer } from './client.ts';
import { ADMIN } from './data.ts';
import type { Installation } from './installation.ts';
import { race } from './race.ts';
import { compare, type Result } from './results.ts';

const PLAIN = 'a plain page';
const CHANNELS = ['print', 'radio', 'online', 'outdoor'];
const CAMPAIGNS = 200;

const FIELDS = [
  { key: 'channel', label: 'Channel', type: 'CHOICE', choices: CHANNELS },
  { key: 'campaign', label: 'Campaign', type: 'TEXT' },
];

/** Makes a number below `count` from a request's time of opening, so that its workflow and its claim get the same. */
const drawn = (count: number, perMs: number): object => ({
  $mod: [{ $toLong: { $divide: [{ $toLong: '$createdAt' }, perMs] } }, count],
});

/**
 * The importer gives a claim no own fields. So each is given a channel and a campaign straight in its documents,
 * unless it has them from an earlier run.
 */
async function inventFields({ apiUrl, tokenOf, database }: Installation): Promise<void> {
  printNote('Giving each claim a channel and a campaign…');
  const url = `${apiUrl}/templates/DEALER_CLAIM`;
  const { data } = await call<{ data: { name: string; levels: object[] } }>(url, tokenOf(ADMIN));
  await call(url, tokenOf(ADMIN), { name: data.name, levels: data.levels, fields: FIELDS }, 'PUT');
  const fields = {
    channel: { $arrayElemAt: [CHANNELS, drawn(CHANNELS.length, 1_000 * CAMPAIGNS)] },
    campaign: { $concat: ['drive ', { $toString: drawn(CAMPAIGNS, 1_000) }] },
  };
  const facets = FIELDS.map(({ key }) => ({ $concat: [`field:${key}=`, `$fields.${key}`] }));
  for (const name of ['workflow_requests', 'dealer_claims'])
    await database
      .collection(name)
      .updateMany({ fields: null, currentLevel: null }, [
        { $set: { fields } },
        { $set: { facets: { $concatArrays: [facets, '$facets'] } } },
      ]);
}

const FILTERS: Record<string, (choice: number) => string> = {
  'a common value': (choice) => `field[channel]=${CHANNELS[choice % CHANNELS.length] ?? ''}`,
  'a rare value': (choice) => `field[campaign]=drive+${choice % CAMPAIGNS}`,
  'a value that none has': (choice) => `field[campaign]=none+${choice}`,
  'two fields': (choice) =>
    `field[channel]=${CHANNELS[choice % CHANNELS.length] ?? ''}&field[campaign]=drive+${choice % CAMPAIGNS}`,
};

/** Times a filter on an own field against a page without a filter. They take turns at every call. */
export async function measureFields(installation: Installation): Promise<Result[]> {
  await inventFields(installation);
  const random = seeded(12);
  const token = installation.tokenOf(ADMIN);
  const get = (path: string): Promise<Answer> => send(installation.apiUrl + path, token);
  const results: Result[] = [];
  for (const [list, path] of Object.entries({ Claims: '/dealer-claims', Requests: '/workflows' })) {
    // The claims that wait are the newest and the largest, and have no fields. Both ways leave them out.
    const page = `${path}?status=APPROVED`;
    for (const [work, filterOf] of Object.entries(FILTERS)) {
      const timings = await race({
        ways: { Claimflow: (choice: number) => get(`${page}&${filterOf(choice)}`), [PLAIN]: () => get(page) },
        nextInput: () => random.integer(0, 10_000),
        rounds: 150,
        timeBudgetMs: Infinity,
      });
      results.push(...compare(`${list} by own field: ${work}`, timings, PLAIN, { atMost: 2 }));
    }
  }
  return results;
}
