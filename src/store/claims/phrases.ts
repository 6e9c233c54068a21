import type { DealerSnapshot } from '../../domain/claims/claim.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { searchWordsOf } from '../../domain/text.ts';
import type { Workflow } from '../../domain/workflows/workflow.ts';
import { allOf } from '../database/filters.ts';
import type { Condition } from './conditions.ts';

// An index can find text only by its beginning. So a claim stores one phrase for each word of its number,
// title and dealer: the text from that word on. A search is then a range of the index on those phrases.
// Nothing stands between a phrase's words, so KVR finds K.V.R., DCruz finds D'Cruz, and the other way round.

const PHRASE_LENGTH = 24;

const phrasesFrom = (words: string[]): string[] =>
  words.map((_word, position) =>
    words
      .slice(position, position + PHRASE_LENGTH)
      .join('')
      .slice(0, PHRASE_LENGTH)
      .toWellFormed(),
  );

/** Gives the phrase with which a text begins. It is empty for a text without letters or digits. */
export const firstPhraseOf = (text: string): string => phrasesFrom(searchWordsOf(text))[0] ?? '';

export const searchPhrasesOf = (
  { requestNumber, title }: Pick<Workflow, 'requestNumber' | 'title'>,
  dealer: DealerSnapshot,
): string[] =>
  unique(
    [requestNumber, title, dealer.code, dealer.name].flatMap((text) =>
      phrasesFrom(searchWordsOf(text).slice(0, LIMITS.searchWords)),
    ),
  );

/**
 * Matches claims in which the text stands at the beginning of a word. Stored phrases are cut at PHRASE_LENGTH, so a
 * longer text is searched as several phrases, all of which must match.
 */
export function phraseCondition(text: string): Condition {
  const words = searchWordsOf(text).slice(0, LIMITS.searchWords);
  const phrases = phrasesFrom(words);
  const lastNeeded = words.findIndex(
    (_word, position) => words.slice(position).join('').length <= PHRASE_LENGTH,
  );
  const wanted = lastNeeded < 0 ? phrases : phrases.slice(0, lastNeeded + 1);
  // A phrase holds only letters and digits, so it needs no escaping in a pattern.
  const filters = wanted.map((phrase) => ({ searchPhrases: { $regex: `^${phrase}` } }));
  return {
    filter: wanted.length === 0 ? { searchPhrases: { $in: [] } } : allOf(filters),
    estimate: ({ searchPhrases }) =>
      wanted.length > 0 && wanted.every((start) => searchPhrases.some((phrase) => phrase.startsWith(start))),
    lead: { index: 'searchPhrases', isRange: true, lacksSuffix: true },
  };
}
