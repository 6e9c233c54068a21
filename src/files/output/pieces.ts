import { setTimeout as sleep } from 'node:timers/promises';
import { chunksOf } from '../../domain/lists.ts';
import { takingTurns } from '../../platform/turns.ts';

/** Writing this many rows takes a millisecond or two. */
const PIECE_ROWS = 50;

const inTurn = takingTurns({ longestMs: 1_000 });

type Pages<Row> = AsyncIterable<Row[]> | Iterable<Row[]>;

/**
 * Gives the rows of a long file in small pieces, with a pause before each. All files of a process take turns, so
 * together they never keep another call waiting for longer than one piece.
 */
export async function* inPieces<Row>(pages: Pages<Row>): AsyncGenerator<Row[]> {
  const pieces = (async function* () {
    for await (const page of pages) yield* chunksOf(page, PIECE_ROWS);
  })();
  for (;;) {
    const { done, value } = await inTurn('piece', () => sleep(1).then(() => pieces.next()));
    if (done) return;
    yield value;
  }
}
