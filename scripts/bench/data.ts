import { createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { stringify } from 'csv-stringify/sync';
import { inventClaims } from '../samples/claims.ts';
import { inventedDealer, PLACES } from '../samples/people.ts';
import { seeded } from '../samples/random.ts';

export const ZONE = 'Asia/Kolkata';

/** Three years, fixed, so that every run has the same claims. */
export const PERIOD = {
  since: new Date('2023-10-01T00:00:00+05:30'),
  before: new Date('2026-10-01T00:00:00+05:30'),
};

export function inventDealers(count: number): ReturnType<typeof inventedDealer>[] {
  const random = seeded(1);
  return Array.from({ length: count }, (_dealer, index) => inventedDealer(index, random.skewed(PLACES)));
}

export const DEALERS = inventDealers(2_000);
export const INITIATORS = Array.from({ length: 48 }, (_user, index) => `initiator-${index}@maker.example`);
export const LEAD = 'lead@maker.example';
export const ADMIN = 'admin@example.com';

export const TDS = { rate: 2, individualRate: 1, noPanRate: 20, singleOver: 30_000, yearOver: 100_000 };

export const writeCsv = (path: string, rows: object[]): Promise<void> =>
  writeFile(path, stringify(rows, { header: true }));

export function writeClaims(path: string, count: number): Promise<void> {
  const claims = inventClaims(seeded(2), {
    count,
    dealerCodes: DEALERS.map(({ dealerCode }) => dealerCode),
    initiatorEmails: INITIATORS,
    ...PERIOD,
  });
  function* lines(): Generator<string> {
    for (const claim of claims) yield `${JSON.stringify(claim)}\n`;
  }
  return pipeline(lines(), createWriteStream(path));
}
