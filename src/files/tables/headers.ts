import { unique } from '../../domain/lists.ts';
import { saysPercent } from './units.ts';
import { lettersOf, saysBeforeTax, wordsOf } from './words.ts';

export interface Heading {
  /** What a header may call the field, best first. */
  names: string[];
  /** These names are vague, and count only if no header has a better one. */
  vagueNames?: string[];
  isRequired?: true;
  /** The field is not required if the table has this other one. */
  orElse?: string;
  /** Reading the wrong column for such a field can cost money, so a file that leaves it in doubt is refused. */
  holds?: 'money' | 'status' | 'account';
  /** The amounts must be without GST. */
  isBeforeTax?: true;
  /** The field gets only a column that no other field takes, and the first of them if several fit. */
  takesLeftOver?: true;
}

export interface Headings {
  fields: Record<string, Heading>;
  /** Words that may stand in a header without changing what it means, such as "dealer" in a list of dealers. */
  qualifiers: string[];
}

/** These words say little, so a header is no more specific for having them. */
const WEAK_WORDS = ['number', 'id', 'address'];

/**
 * Words in brackets do not normally stop a header from matching. These do, because they show that the column is
 * about someone or something else, as in "Email (Manager)".
 */
const OTHERS =
  'asm rsm zsm tsm tm rm am manager head executive officer contact alternate alt secondary old previous'.split(
    ' ',
  );

interface Header {
  letters: string;
  words: string[];
  bracketed: string[];
}

function headerOf(text: string): Header {
  const brackets = /[([].*?[)\]]/g;
  const plain = text.replace(brackets, ' ');
  return {
    letters: lettersOf(plain),
    words: wordsOf(plain),
    bracketed: wordsOf(text.match(brackets)?.join(' ') ?? ''),
  };
}

interface Name {
  letters: string;
  words: string[];
  isVague: boolean;
}

/**
 * Ranks how well a header fits a name, or gives null if it does not fit. Two ranks are compared number by number
 * from the first, and the lower one wins.
 */
function fitOf(header: Header, name: Name, position: number, qualifiers: string[]): number[] | null {
  const isSpeltAlike = header.letters === name.letters;
  const extra = (words: string[]): string[] =>
    words.filter((word) => !name.words.includes(word) && !WEAK_WORDS.includes(word));
  const extraWords = isSpeltAlike ? [] : extra(header.words);
  const hasAll =
    isSpeltAlike ||
    name.words.every((word) => header.words.includes(word) || header.bracketed.includes(word));
  if (!hasAll || !extraWords.every((word) => word === 'details' || qualifiers.includes(word))) return null;
  if (extra(header.bracketed).some((word) => OTHERS.includes(word))) return null;
  // "Region ID" and "Dealer Number" are not a region or a dealer's name.
  const weak = header.words.filter((word) => WEAK_WORDS.includes(word) && !name.words.includes(word));
  if (
    !isSpeltAlike &&
    weak.length > 0 &&
    !name.words.some((word) => /^(email|phone|gstin|gst|pan|ifsc|utr|code|reference|state)$/.test(word))
  )
    return null;
  const strongWords = name.words.filter((word) => !WEAK_WORDS.includes(word)).length;
  return [
    Number(name.isVague),
    extraWords.length + extra(header.bracketed).length,
    -strongWords,
    Number(!isSpeltAlike),
    position,
  ];
}

const compareFits = (one: number[], other: number[]): number =>
  one.map((rank, at) => rank - (other[at] ?? 0)).find((difference) => difference !== 0) ?? 0;

export interface Match {
  /** The column of each field that has one. */
  columns: Map<string, number>;
  /** The headers that fit a field equally well, if there are such. */
  tie: { field: string; headers: string[] } | null;
  missing: string[];
  /** Every field that was looked for. */
  fields: string[];
}

interface Fit {
  field: string;
  fit: number[];
}

/**
 * Gives a function that says which fields a header fits, and how well. A percentage never fits an amount, and a value
 * that is said to be without GST fits best where one is wanted.
 */
export function headerFitter({ fields, qualifiers }: Headings): (text: string) => Fit[] {
  const named = Object.entries(fields).map(([field, { names, vagueNames = [], holds, isBeforeTax }]) => ({
    field,
    holds,
    isBeforeTax,
    names: unique([field.replace(/[A-Z]/g, ' $&').toLowerCase(), ...names, ...vagueNames]).map((name) => ({
      letters: lettersOf(name),
      words: wordsOf(name),
      isVague: vagueNames.includes(name),
    })),
  }));
  return (text) => {
    const header = headerOf(text.slice(0, 200));
    return named.flatMap(({ field, names, holds, isBeforeTax }) => {
      const [fit] = names
        .map((name, position) => fitOf(header, name, position, qualifiers))
        .filter((each) => each !== null)
        .sort(compareFits);
      if (!fit || (holds === 'money' && saysPercent(text))) return [];
      return { field, fit: [isBeforeTax && saysBeforeTax(text) ? 0 : 1, ...fit] };
    });
  };
}

/** `chosen` holds the user's own choices. It maps `lettersOf` a header to a field, or to `ignore`. */
export function headerMatcher(
  headings: Headings,
  chosen: Map<string, string>,
): (headers: Map<number, string>) => Match {
  const { fields } = headings;
  const fitsOf = headerFitter(headings);
  return (headers) => {
    const fits = [...headers].flatMap(([column, text]) => {
      const choice = chosen.get(lettersOf(text));
      if (choice !== undefined) return choice === 'ignore' ? [] : { field: choice, column, fit: [-1] };
      return fitsOf(text).map(({ field, fit }) => ({
        field,
        column,
        fit: fields[field]?.takesLeftOver ? [2, ...fit, column] : fit,
      }));
    });
    const match: Match = { columns: new Map(), tie: null, missing: [], fields: Object.keys(fields) };
    const isFree = (column: number): boolean => ![...match.columns.values()].includes(column);
    for (const { field, column, fit } of fits.sort((one, other) => compareFits(one.fit, other.fit))) {
      if (match.columns.has(field) || !isFree(column)) continue;
      const equals = fits.filter(
        (other) => other.field === field && isFree(other.column) && compareFits(fit, other.fit) === 0,
      );
      if (equals.length > 1)
        match.tie ??= { field, headers: equals.slice(0, 5).map((other) => headers.get(other.column) ?? '') };
      match.columns.set(field, column);
    }
    match.missing = Object.entries(fields)
      .filter(
        ([field, { isRequired, orElse = field }]) =>
          isRequired && !match.columns.has(field) && !match.columns.has(orElse),
      )
      .map(([field]) => field);
    return match;
  };
}

/** True if a header has all words of one of these names, whatever else it says. */
export const mentions = (header: string, names: string[]): boolean =>
  names.some((name) => wordsOf(name).every((word) => wordsOf(header).includes(word)));
