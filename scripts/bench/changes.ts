import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS } from '../../src/domain/limits.ts';
import { seeded } from '../samples/random.ts';
import { call, send } from './client.ts';
import { ADMIN } from './data.ts';
import type { Installation } from './installation.ts';
import { race } from './race.ts';
import { compare, type Result } from './results.ts';

const CLAIMS = 'a page of claims';

/** Reads the whole feed, and gives the cursors after which a full page follows. */
async function cursorsOf({ apiUrl, tokenOf, database }: Installation): Promise<string[]> {
  while (await database.collection('change_batches').findOne({ queuedAt: { $exists: true } }))
    await sleep(100);
  const token = tokenOf(ADMIN);
  const cursors: string[] = [];
  // The odd size makes the cursors fall at every place within the stored batches.
  for (let query = ''; ;) {
    const { page } = await call<{ page: { nextCursor: string; hasMore: boolean } }>(
      `${apiUrl}/changes?limit=${LIMITS.pageSize - 1}${query}`,
      token,
    );
    if (!page.hasMore) break;
    cursors.push(page.nextCursor);
    query = `&cursor=${page.nextCursor}`;
  }
  if (cursors.length < 2) throw new Error('The feed is too short to measure. Load the claims anew.');
  return cursors.slice(0, -1);
}

/** Times a page of changes at a random cursor against a plain page of as many claims. */
export async function measureChanges(installation: Installation): Promise<Result[]> {
  const { apiUrl, tokenOf } = installation;
  const token = tokenOf(ADMIN);
  const random = seeded(13);
  const cursors = await cursorsOf(installation);
  const results: Result[] = [];
  for (const limit of [25, LIMITS.pageSize]) {
    const timings = await race<string>({
      ways: {
        Claimflow: (cursor) => send(`${apiUrl}/changes?limit=${limit}&cursor=${cursor}`, token),
        [CLAIMS]: () => send(`${apiUrl}/dealer-claims?limit=${limit}`, token),
      },
      nextInput: () => random.pick(cursors),
      rounds: 150,
      timeBudgetMs: Infinity,
    });
    results.push(...compare(`A page of ${limit} changes`, timings, CLAIMS, { atMost: 2 }));
  }
  return results;
}
