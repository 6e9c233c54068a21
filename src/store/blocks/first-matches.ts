import { chunksOf } from '../batching.ts';
import type { Db } from '../db.ts';
import type { Snapshot } from '../snapshot.ts';
import { bufferOf } from '../unpacked.ts';
import { CLAIMS, matcherFor, type BlockTest, type ClaimBlock, type RowOrder } from './matching.ts';
import { BLOCKS_AT_ONCE, readBlocks, type BlockHead, type BlockReader } from './reading.ts';

const ID_BYTES = 16;

const IDS: BlockReader<Buffer> = {
  name: 'ids',
  fields: ['claimIds'],
  unpack: ({ claimIds }) => {
    const value = Buffer.from(bufferOf(claimIds));
    return { value, bytes: value.length };
  },
};

const idAt = (ids: Buffer | undefined, row: number): string =>
  (ids?.toString('hex', row * ID_BYTES, (row + 1) * ID_BYTES) ?? '').replace(
    /(.{8})(.{4})(.{4})(.{4})/,
    '$1-$2-$3-$4-',
  );

interface Match {
  head: BlockHead;
  row: number;
  /** The lowest comes first. Equal ranks stay in the order in which they were found. */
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
    const rows = matchesIn(block);
    for (const row of isFalling ? rows.reverse() : rows) {
      const rank = sign * (block.amounts[2 * row + 1] ?? 0);
      if (rank < rankToBeat && best.push({ head, row, rank }) >= 2 * count) keepBest();
    }
  }

  for (const heads of chunksOf(isFalling ? blocks.toReversed() : blocks, BLOCKS_AT_ONCE)) {
    if (order === 'id' && best.length >= count) break;
    const unpacked = await readBlocks(db, heads, CLAIMS, snapshot);
    for (const [position, head] of heads.entries())
      if (unpacked[position]) consider(head, unpacked[position]);
  }
  keepBest();
  const ids = await readBlocks(
    db,
    best.map(({ head }) => head),
    IDS,
    snapshot,
  );
  return best.map(({ row }, position) => idAt(ids[position], row));
}
