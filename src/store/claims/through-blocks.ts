import type { Document } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { firstMatches } from '../blocks/first-matches.ts';
import { planWithBlocks } from '../blocks/load.ts';
import { spanOfTests, type RowOrder } from '../blocks/matching.ts';
import { idsWithinSpan, type IdSpan } from '../blocks/spans.ts';
import type { Db } from '../database/db.ts';
import { allOf } from '../database/filters.ts';
import { atOneInstant, type Snapshot } from '../database/snapshot.ts';
import { blockTestsOf, UTILIZED, type Condition } from './conditions.ts';

export function sortOf({ order, isFalling }: RowOrder): Record<string, 1 | -1> {
  const direction = isFalling ? -1 : 1;
  return order === 'amount' ? { [UTILIZED]: direction, _id: direction } : { _id: direction };
}

/**
 * Finds a page by scanning the search blocks. That helps where each condition is common but their combination is
 * rare, so that every index would read thousands of keys for one page. Gives null if the blocks cannot test one of
 * the conditions, or are too far out of date.
 */
export async function findThroughBlocks(
  db: Db,
  conditions: Condition[],
  wanted: RowOrder,
  projection: Document,
): Promise<ClaimDocument[] | null> {
  const tests = blockTestsOf(conditions);
  if (!tests) return null;
  const sort = sortOf(wanted);

  async function firstLiveMatches(spans: IdSpan[], snapshot: Snapshot): Promise<string[]> {
    if (spans.length === 0) return [];
    // With a plain sort, MongoDB might walk all ids in order, and not just those of the spans.
    const stages = [
      { $match: allOf([{ $or: spans.map(idsWithinSpan) }, ...conditions.map(({ filter }) => filter)]) },
      { $group: { _id: null, ids: { $topN: { n: wanted.rows, sortBy: sort, output: '$_id' } } } },
    ];
    const [found] = await db.driver.claims
      .aggregate<{ ids: string[] }>(stages, { hint: '_id_', ...snapshot })
      .toArray();
    return found?.ids ?? [];
  }

  return atOneInstant(db, async (snapshot) => {
    const plan = await planWithBlocks(db, spanOfTests(tests), snapshot);
    if (!plan) return null;
    const ids = [
      ...(await firstLiveMatches(plan.liveSpans, snapshot)),
      ...(await firstMatches(db, plan.blocks, tests, wanted, snapshot)),
    ];
    if (ids.length === 0) return [];
    const options = {
      hint: '_id_',
      sort,
      limit: wanted.rows,
      batchSize: wanted.rows + 1,
      projection,
      ...snapshot,
    };
    return db.driver.claims.find({ _id: { $in: ids } }, options).toArray();
  });
}
