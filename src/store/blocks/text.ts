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

/** After this many blocks with a match, the text is common enough for the rest to be searched in order. */
const ENOUGH_BLOCKS = 60;

/**
 * Gives spans outside which no request's number or title holds the text, or null if the blocks are of no use
 * just now. The text must be in the form of `searchText`.
 */
export const spansWithText = (db: Db, text: string): Promise<IdSpan[] | null> =>
  atOneInstant(db, async (snapshot) => {
    const plan = await planWithBlocks(db, ALL_IDS, snapshot);
    if (!plan) return null;
    const wanted = Buffer.from(text);
    const spans: IdSpan[] = [];
    for (const heads of chunksOf(plan.blocks.toReversed(), BLOCKS_AT_ONCE)) {
      if (spans.length >= ENOUGH_BLOCKS) {
        spans.push({ since: '', before: heads[0]?.before ?? '' });
        break;
      }
      const texts = await readBlocks(db, heads, TEXT, snapshot);
      spans.push(...heads.filter((_head, position) => texts[position]?.includes(wanted)));
    }
    return mergedSpans([...spans, ...plan.liveSpans]);
  });
