import { distance } from 'fastest-levenshtein';
import { groupBy, unique } from '../lists.ts';
import { foldCase, searchWordsOf } from '../text.ts';
import { aboutRows } from '../warnings.ts';
import { isStaff, type User } from './user.ts';

const FILLERS = ['region', 'zone', 'india'];

/** A company has far fewer regions. More can only be another column that was taken for the region. */
const MOST_COMPARED = 500;

/**
 * True if one region is likely to be a misspelling of the other. Short words and numbers must be the same, because
 * they tell "Zone A" from "Zone B", and "East" from "Coast".
 */
function isSpeltAlike(one: string, other: string): boolean {
  const [words = [], others = []] = [one, other].map((region) =>
    searchWordsOf(region).flatMap((word) =>
      FILLERS.includes(word) ? [] : word.replace(/(?<=th|st)ern$/, ''),
    ),
  );
  const lettersIn = (word: string): string => Array.from(word).sort().join('');
  const isTypo = (word: string, right = ''): boolean =>
    !/\d/.test(word + right) &&
    Math.max(word.length, right.length) >= 4 &&
    distance(word, right) <= (lettersIn(word) === lettersIn(right) ? 2 : 1);
  return (
    words.join('') === others.join('') ||
    (words.length === others.length &&
      words.every((word, at) => word === others[at] || isTypo(word, others[at])))
  );
}

const ownRegionWarning = (region: string, alike: string): string =>
  `"${region}" is read as a region of its own, although other dealers have "${alike}".`;

/** Warns if one dealer's region is new, and looks like a known one. */
export function misspeltRegionWarning(region: string, knownRegions: string[]): string | null {
  const alike = knownRegions.slice(0, MOST_COMPARED).find((other) => isSpeltAlike(region, other));
  return alike === undefined || knownRegions.includes(region) ? null : ownRegionWarning(region, alike);
}

/**
 * Warns of each new region that looks like a known one, or like one that more rows have. Its dealers would be left out
 * of that region's budgets, programmes and figures.
 */
export function misspeltRegionWarnings(
  rows: { row: number; values: { region?: string | null } }[],
  knownRegions: string[],
): string[] {
  const spellings = [...groupBy(rows, ({ values }) => values.region)]
    .sort(([, one], [, other]) => other.length - one.length)
    .slice(0, MOST_COMPARED);
  const usual = knownRegions.slice(0, MOST_COMPARED);
  return spellings.flatMap(([region, own]) => {
    if (!region || knownRegions.includes(region)) return [];
    const alike = usual.find((other) => isSpeltAlike(region, other));
    if (alike === undefined) usual.push(region);
    return alike === undefined
      ? []
      : aboutRows(
          own.map(({ row }) => row),
          ownRegionWarning(region, alike),
        );
  });
}

/**
 * Gives the regions to which a user is to be limited, sorted and spelt as the dealers have them, or what is wrong with
 * them. A user keeps a region whose last dealer has left, because its claims remain.
 */
export function checkedRegions(
  user: User,
  before: User | null,
  dealerRegions: string[],
): { regions: string[] } | { message: string } {
  if (user.regions.length === 0) return { regions: [] };
  if (!isStaff(user)) return { message: 'must be empty, because only staff can be limited to regions' };
  if (user.role === 'ADMIN') return { message: 'cannot limit an administrator, who always has all regions' };
  const known = [...dealerRegions, ...(before?.regions ?? [])];
  const spellingsOf = (given: string): string[] =>
    known.filter((region) => foldCase(region) === foldCase(given));
  const unknown = user.regions.find((given) => spellingsOf(given).length === 0);
  if (unknown === undefined) return { regions: unique(user.regions.flatMap(spellingsOf)).sort() };
  const choices =
    dealerRegions.length === 0
      ? 'No dealer has a region yet'
      : `The regions are ${dealerRegions.toSorted().slice(0, MOST_COMPARED).join(', ')}`;
  return { message: `"${unknown}" is not the region of any dealer. ${choices}` };
}
