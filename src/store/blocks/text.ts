import { chunksOf } from '../../domain/lists.ts';
import type { Db } from '../database/db.ts';
import { atOneInstant } from '../database/snapshot.ts';
import { BLOCKS_AT_ONCE, planWithBlocks, readBlocks, type BlockReader } from './load.ts';
import { ALL_IDS, mergedSpans, type IdSpan } from './spans.ts';

const TEXT: BlockReader<Buffer> = {
  shelf: 'textBlocks',
  fields: ['text'],
  unpack: ({ text }) => {
    const value = Buffer.from(text);
    return { value, bytes: value.length };
  },
};

/**
 * Once this many blocks hold the text, it is common, and MongoDB will soon fill a page. The older blocks are then not
 * looked at, and are all given as one span.
 */
const ENOUGH_BLOCKS = 60;

/**
 * Gives the spans of ids in which a request's number or title may hold one of these spellings. No request outside
 * them does. Gives null if the search blocks are too far out of date.
 */
export const spansWithText = (db: Db, spellings: string[]): Promise<IdSpan[] | null> =>
  atOneInstant(db, async (snapshot) => {
    const plan = await planWithBlocks(db, ALL_IDS, snapshot);
    if (!plan) return null;
    const wanted = spellings.map((spelling) => Buffer.from(spelling));
    const spans: IdSpan[] = [];
    for (const heads of chunksOf(plan.blocks.toReversed(), BLOCKS_AT_ONCE)) {
      if (spans.length >= ENOUGH_BLOCKS) {
        spans.push({ since: '', before: heads[0]?.before ?? '' });
        break;
      }
      const texts = await readBlocks(db, heads, TEXT, snapshot);
      spans.push(
        ...heads.filter((_head, position) => wanted.some((bytes) => texts[position]?.includes(bytes))),
      );
    }
    return mergedSpans([...spans, ...plan.liveSpans]);
  });
