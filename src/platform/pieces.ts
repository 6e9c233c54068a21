import { setTimeout as sleep } from 'node:timers/promises';
import { chunksOf } from '../domain/lists.ts';
import { takingTurns } from './turns.ts';

/** Formatting or encoding this many rows takes a millisecond or two. */
const PIECE_ROWS = 50;

const inTurn = takingTurns();

/**
 * Gives many rows in small pieces, with a pause before each, so that other calls go on between them. All such work of
 * a process takes turns, so that several long files together do not fill those pauses.
 */
export async function* inPieces<Row>(pages: AsyncIterable<Row[]> | Iterable<Row[]>): AsyncGenerator<Row[]> {
  for await (const page of pages)
    for (const piece of chunksOf(page, PIECE_ROWS)) {
      await inTurn('piece', () => sleep(3));
      yield piece;
    }
}
