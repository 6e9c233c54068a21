import type { Db } from '../database/db.ts';
import { atOneInstant } from '../database/snapshot.ts';
import { endOfFeed, type NumberedBatch } from './feed.ts';

/** Finds changes that were removed from the feed, or added to it, after it was numbered. */
export const verifyFeed = (db: Db): Promise<string[]> =>
  atOneInstant(db, async (snapshot) => {
    const end = await endOfFeed(db, snapshot);
    // Expired batches are deleted in no certain order, so only the others must be free of gaps.
    const batches = db.driver.changes
      .find(
        { last: { $gt: 0 }, expiresAt: { $gt: new Date() } },
        { hint: 'feed', sort: { last: 1 }, ...snapshot },
      )
      .project<Pick<NumberedBatch, 'first' | 'last'> & { size: number }>({
        first: 1,
        last: 1,
        size: { $size: '$changes' },
      });
    const faults: string[] = [];
    let reached: number | null = null;
    for await (const { first, last, size } of batches) {
      if (reached !== null && first !== reached + 1) faults.push(`change ${first} follows change ${reached}`);
      if (size !== last - first + 1) faults.push(`the batch of changes ${first} to ${last} holds ${size}`);
      reached = last;
    }
    if (reached !== null && reached !== end.number)
      faults.push(`it ends with change ${reached}, but ${end.number} were numbered`);
    return faults.map((fault) => `The change feed: ${fault}`);
  });
