import { join } from 'node:path';
import { seeded } from '../samples/random.ts';
import { send } from './client.ts';
import { ADMIN, inventDealers, writeCsv } from './data.ts';
import { measureAllocations } from './allocations.ts';
import type { Installation } from './installation.ts';
import { runCommand } from './processes.ts';
import { percentile, race } from './race.ts';
import { figure, measured, type Result } from './results.ts';

export function importRate({ claims, loading: { seconds, rawSeconds } }: Installation): Result {
  const ours = claims / seconds;
  const raw = claims / rawSeconds;
  return {
    ...measured('Import', ours, 'a second'),
    against: `raw driver: ${figure(raw)} a second`,
    ratio: `${figure(ours / raw)}× its rate`,
    target: 'at least 0.5×',
    holds: ours / raw >= 0.5,
  };
}

export async function measureExport({ apiUrl, tokenOf, database }: Installation): Promise<Result> {
  const startedAt = performance.now();
  const { body } = await fetch(`${apiUrl}/dealer-claims/export?format=csv`, {
    headers: { authorization: `Bearer ${tokenOf(ADMIN)}` },
  });
  let lines = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>)
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  const seconds = (performance.now() - startedAt) / 1000;
  if (lines !== 1 + (await database.collection('dealer_claims').estimatedDocumentCount()))
    throw new Error(`The export has ${lines} lines`);
  return measured('CSV export of every claim', seconds, 's');
}

/** Adds 50,000 dealers, searches for text that few or none of them have, and gives some of them money. */
export async function measureDirectory(installation: Installation): Promise<Result[]> {
  const { apiUrl, tokenOf, folder, env, database } = installation;
  const path = join(folder, 'more-dealers.csv');
  const random = seeded(9);
  await writeCsv(
    path,
    inventDealers(52_000)
      .slice(2_000)
      .map((dealer) => ({ ...dealer, phone: '0000000001' })),
  );
  const { seconds, peakMegabytes } = await runCommand(['seed-dealers', path], env);
  const ask = (text: string): ReturnType<typeof send> =>
    send(`${apiUrl}/dealers/search?q=${text}`, tokenOf(ADMIN));
  const { Claimflow } = await race({
    ways: { Claimflow: ask },
    nextInput: () => random.pick([`-${random.integer(2_000, 52_000)}@`, 'margao', 'no such dealer']),
    rounds: 200,
    timeBudgetMs: 20_000,
  });
  const allocating = await measureAllocations(installation);
  await database.collection('users').deleteMany({ phone: '0000000001' });
  return [
    measured('Seeding 50,000 dealers', seconds, 's', 15),
    measured('Its peak memory', peakMegabytes, 'MB', 300),
    measured('Searching them, p90', percentile(Claimflow?.ms ?? [], 0.9), 'ms', 50),
    ...allocating,
  ];
}

export const peakMemory = ({ claims, api, worker, loading }: Installation): Result[] =>
  Object.entries({
    API: api.peakMegabytes(),
    worker: worker.peakMegabytes(),
    importer: loading.peakMegabytes,
  }).map(([name, megabytes]) =>
    measured(`Peak memory at ${claims.toLocaleString('en')}: ${name}`, megabytes, 'MB', 300),
  );
