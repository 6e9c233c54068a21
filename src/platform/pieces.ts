import { setTimeout as sleep } from 'node:timers/promises';
import { chunksOf } from '../domain/lists.ts';
import { takingTurns } from './turns.ts';

/** Formatting or encoding this many rows takes a millisecond or two. */
const PIECE_ROWS = 50;

const inTurn = takingTurns();

/**
 * Gives many rows in small pieces, with pauses between them, so that other calls go on meanwhile. All such work of
 * a process takes turns, so that several long files together do not fill those pauses.
 */
export async function* inPieces<Row>(pages: AsyncIterable<Row[]> | Iterable<Row[]>): AsyncGenerator<Row[]> {
  let isFirst = true;
  for await (const page of pages)
    for (const piece of chunksOf(page, PIECE_ROWS)) {
      if (!isFirst) await inTurn('piece', () => sleep(3));
      isFirst = false;
      yield piece;
    }
}
