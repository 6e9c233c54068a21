import { ADMIN } from './data.ts';
import type { Installation } from './installation.ts';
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

export const peakMemory = ({ claims, api, worker, loading }: Installation): Result[] =>
  Object.entries({
    API: api.peakMegabytes(),
    worker: worker.peakMegabytes(),
    importer: loading.peakMegabytes,
  }).map(([name, megabytes]) =>
    measured(`Peak memory at ${claims.toLocaleString('en')}: ${name}`, megabytes, 'MB', 300),
  );
