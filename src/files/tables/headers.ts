import { unique } from '../../domain/lists.ts';

export interface Heading {
  /** What a header may call the field, best first. */
  names: string[];
  /** These names are vague, and count only if no header has a better one. */
  vagueNames?: string[];
  isRequired?: true;
  /** The field is not required if the table has this other one. */
  orElse?: string;
}

export interface Headings {
  fields: Record<string, Heading>;
  /** Words that may stand in a header without changing what it means, such as "dealer" in a list of dealers. */
  qualifiers: string[];
}

/** The other spellings of a word. */
const SPELLINGS = Object.entries({
  email: 'mail emailid mailid emailaddress',
  phone: 'mobile mob telephone tel cell ph',
  dealer: 'dealers dealership distributor agency outlet partner showroom firm party',
  number: 'no num nos nr',
  amount: 'amt amounts',
  department: 'dept',
  manager: 'managers mgr supervisor',
  account: 'ac acct acc',
  date: 'dt',
  reference: 'ref',
  transaction: 'txn',
  description: 'desc',
  employee: 'emp staff',
  gstin: 'uin',
}).flatMap(([word, others]) => others.split(' ').map((other) => [other, word] as const));

const USUAL_WORDS = new Map<string, string>(SPELLINGS);
const FILLERS = 'of the in s rs inr rupees lakh lakhs lac lacs crore crores thousands'.split(' ');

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

const wordsOf = (text: string): string[] =>
  text
    .normalize('NFKC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/\be[ -]mail|\ba\/c\b|#/g, (found) => ({ '#': ' number', 'a/c': 'account' })[found] ?? 'email')
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter((word) => word !== '' && !FILLERS.includes(word))
    .map((word) => USUAL_WORDS.get(word) ?? word);

export const lettersOf = (text: string): string =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, '');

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
}

/** `chosen` holds the user's own choices. It maps `lettersOf` a header to a field, or to `ignore`. */
export function headerMatcher(
  { fields, qualifiers }: Headings,
  chosen: Map<string, string>,
): (headers: Map<number, string>) => Match {
  const named = Object.entries(fields).map(([field, { names, vagueNames = [] }]) => ({
    field,
    names: unique([field.replace(/[A-Z]/g, ' $&').toLowerCase(), ...names, ...vagueNames]).map((name) => ({
      letters: lettersOf(name),
      words: wordsOf(name),
      isVague: vagueNames.includes(name),
    })),
  }));
  return (headers) => {
    const fits = [...headers].flatMap(([column, text]) => {
      const choice = chosen.get(lettersOf(text));
      if (choice !== undefined) return choice === 'ignore' ? [] : { field: choice, column, fit: [-1] };
      const header = headerOf(text.slice(0, 200));
      return named.flatMap(({ field, names }) => {
        const [fit] = names
          .map((name, position) => fitOf(header, name, position, qualifiers))
          .filter((each) => each !== null)
          .sort(compareFits);
        return fit ? { field, column, fit } : [];
      });
    });
    const match: Match = { columns: new Map(), tie: null, missing: [] };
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

/** Gives the fields that have no column and whose name appears in this ignored header, to suggest them to the user. */
export const likelyFields = (header: string, { fields }: Headings, found: Match['columns']): string[] =>
  Object.entries(fields)
    .filter(
      ([field, { names }]) =>
        !found.has(field) &&
        [field, ...names].some((name) => wordsOf(name).every((word) => wordsOf(header).includes(word))),
    )
    .map(([field]) => field);
