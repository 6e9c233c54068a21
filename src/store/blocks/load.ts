import type { Document } from 'mongodb';
import type { StaleMark } from '../../../models/kpi-mark.ts';
import type { KpiMonthDocument } from '../../../models/kpi-month.ts';
import type { BlockDocument } from '../../../models/search-block.ts';
import { groupBy } from '../../domain/lists.ts';
import { timeOfId } from '../../platform/ids.ts';
import type { Db } from '../database/db.ts';
import { alsoFrom, type Snapshot } from '../database/snapshot.ts';
import { keptOrLoaded, type Head, type ShelfName, type Unpacked } from '../kpis/unpacked.ts';
import { encloses, mergedSpans, overlaps, spanAround, type IdSpan } from './spans.ts';

/** Says which requests a block covers. Its `id` is the start of that span. */
export type BlockHead = Head & IdSpan;

/** How to read all requests of a range exactly: some from blocks, and the rest from their own collections. */
export interface BlockPlan {
  /** These blocks are up to date. They come oldest first. */
  blocks: BlockHead[];
  /** These spans hold every request that has changed since it was packed. */
  liveSpans: IdSpan[];
}

/**
 * With more unpacked changes or spans than this, the workers are far behind, and an index is quicker than the blocks.
 */
const MAX_CHANGES = 2_000;
const MAX_LIVE_SPANS = 100;
const MINUTE_MS = 60_000;

export async function blockHeads(
  db: Db,
  filter: Document,
  snapshot: Pick<Snapshot, 'session'>,
): Promise<BlockHead[]> {
  const options = {
    hint: 'month',
    projection: { before: 1, digest: 1 },
    sort: { _id: 1 },
    batchSize: 10_000,
    ...snapshot,
  } as const;
  return (await db.driver.blocks.find(filter, options).toArray()).map((block) => ({
    id: block._id,
    hash: block.digest,
    since: block._id,
    before: block.before,
  }));
}

type Found = KpiMonthDocument | { requestId: string } | Pick<StaleMark, 'isBulk' | 'instants'>;

/**
 * Works out which search blocks are up to date. A change to a request is first an outbox entry, then a KPI mark, and
 * then part of its block, and each move is one transaction. So on one snapshot, the outbox and the marks name every
 * change that the blocks lack. Gives null if an index should be used instead, as during an import.
 */
export async function planWithBlocks(db: Db, wanted: IdSpan, snapshot: Snapshot): Promise<BlockPlan | null> {
  const { kpiMonths, trail, marks } = db.driver;
  const few = { $limit: MAX_CHANGES + 1 };
  const stages = [
    { $match: { _id: { $regex: '^claims/' } } },
    { $sort: { _id: 1 } },
    alsoFrom(trail, { $match: { inOutbox: true } }, few, { $project: { _id: 0, requestId: 1 } }),
    alsoFrom(
      marks,
      { $match: { isBulk: { $in: [true, false] }, source: 'claims', isRoutine: { $ne: true } } },
      few,
      { $project: { _id: 0, isBulk: 1, instants: 1 } },
    ),
  ];
  const found = await kpiMonths.aggregate<Found>(stages, { ...snapshot, batchSize: 10_000 }).toArray();
  const instants = found.flatMap((each) =>
    'requestId' in each ? [timeOfId(each.requestId)] : 'instants' in each ? each.instants : [],
  );
  if (instants.length > MAX_CHANGES || found.some((each) => 'isBulk' in each && each.isBulk)) return null;
  const changed = mergedSpans(instants.map((instant) => spanAround(instant, MINUTE_MS))).filter((span) =>
    overlaps(span, wanted),
  );
  if (changed.length > MAX_LIVE_SPANS) return null;

  const months = await keptOrLoaded(
    db,
    'blockHeads',
    found.flatMap((each) => ('edition' in each ? { id: each._id, hash: each.edition } : [])),
    async (missing) => {
      const loaded: Unpacked<BlockHead[]>[] = [];
      for (const head of missing) {
        const value = await blockHeads(db, { month: head.id.split('/')[1] }, snapshot);
        loaded.push({ ...head, value, bytes: 200 * (value.length + 1) });
      }
      return loaded;
    },
  );
  const isUsable = (block: BlockHead): boolean =>
    encloses(wanted, block) && !changed.some((span) => overlaps(span, block));
  const byUse = groupBy(
    months.flat().filter((block) => overlaps(block, wanted)),
    isUsable,
  );
  return { blocks: byUse.get(true) ?? [], liveSpans: mergedSpans([...changed, ...(byUse.get(false) ?? [])]) };
}

/** Says which fields of a block one kind of search needs, how to unpack them, and where in memory to keep them. */
export interface BlockReader<T> {
  shelf: ShelfName;
  fields: (keyof BlockDocument)[];
  unpack: (block: BlockDocument, db: Db) => Omit<Unpacked<T>, keyof Head>;
}

/** Blocks are read this many at a time, so that a search holds few of them when they do not all fit in the cache. */
export const BLOCKS_AT_ONCE = 40;

export function readBlocks<T>(
  db: Db,
  blocks: BlockHead[],
  { shelf, fields, unpack }: BlockReader<T>,
  snapshot: Snapshot,
): Promise<T[]> {
  return keptOrLoaded(db, shelf, blocks, async (missing) => {
    const projection = Object.fromEntries(['digest', ...fields].map((field) => [field, 1]));
    const documents = await db.driver.blocks
      .find({ _id: { $in: missing.map(({ id }) => id) } }, { projection, ...snapshot })
      .toArray();
    return documents.map((document) => ({
      id: document._id,
      hash: document.digest,
      ...unpack(document, db),
    }));
  });
}
