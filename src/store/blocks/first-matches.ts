import { UUID } from 'mongodb';
import { chunksOf, unique } from '../../domain/lists.ts';
import type { Db } from '../database/db.ts';
import type { Snapshot } from '../database/snapshot.ts';
import { BLOCKS_AT_ONCE, readBlocks, type BlockHead } from './load.ts';
import { CLAIMS, matcherFor, type BlockTest, type ClaimBlock, type RowOrder } from './matching.ts';

const ID_BYTES = 16;

const idAt = (ids: Uint8Array = new Uint8Array(), row = 0): string =>
  new UUID(ids.subarray(row * ID_BYTES, (row + 1) * ID_BYTES)).toHexString();

interface Match {
  head: BlockHead;
  row: number;
  /** The match with the lowest rank comes first. Equal ranks stay in the order in which they were found. */
  rank: number;
}

/** Gives the ids of the blocks' first matches in the wanted order. */
export async function firstMatches(
  db: Db,
  blocks: BlockHead[],
  tests: BlockTest[],
  { order, isFalling, rows: count }: RowOrder,
  snapshot: Snapshot,
): Promise<string[]> {
  const matchesIn = matcherFor(db, tests);
  const sign = order === 'id' ? 0 : isFalling ? -1 : 1;
  let best: Match[] = [];
  let rankToBeat = Infinity;
  function keepBest(): void {
    best = best.sort((one, other) => one.rank - other.rank).slice(0, count);
    rankToBeat = best[count - 1]?.rank ?? Infinity;
  }
  function consider(head: BlockHead, block: ClaimBlock): void {
    const rankOf = (row: number): number => sign * (block.amounts[2 * row + 1] ?? 0);
    const rows = matchesIn(block)
      .filter((row) => rankOf(row) < rankToBeat)
      .sort();
    for (const row of isFalling ? rows.reverse() : rows) best.push({ head, row, rank: rankOf(row) });
    if (best.length >= 2 * count) keepBest();
  }

  for (const heads of chunksOf(isFalling ? blocks.toReversed() : blocks, BLOCKS_AT_ONCE)) {
    if (order === 'id' && best.length >= count) break;
    const unpacked = await readBlocks(db, heads, CLAIMS, snapshot);
    for (const [position, head] of heads.entries())
      if (unpacked[position]) consider(head, unpacked[position]);
  }
  keepBest();
  if (best.length === 0) return [];
  // The blocks in memory leave out the claims' ids, because a page needs only a few. So those are fetched here.
  const stored = await db.driver.blocks
    .find(
      { _id: { $in: unique(best.map(({ head }) => head.since)) } },
      { projection: { claimIds: 1 }, ...snapshot },
    )
    .toArray();
  const ids = new Map(stored.map(({ _id, claimIds }) => [_id, claimIds.value()]));
  return best.map(({ head, row }) => idAt(ids.get(head.since), row));
}
