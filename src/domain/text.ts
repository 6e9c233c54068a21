export const normalizeSpaces = (text: string): string => text.normalize('NFC').replace(/\s+/g, ' ').trim();

/** Gives the form in which text is compared when letter case must not matter. */
export const foldCase = (text: string): string => normalizeSpaces(text).toLowerCase();

/** MongoDB alters a lone surrogate, and control characters break mail and spreadsheets. */
export const isStorable = (text: string): boolean => text.isWellFormed() && !/[^\P{Cc}\t\n\r]/u.test(text);

/** Gives the words of a text, in lower case and without accents or punctuation. So "cafe" finds Café. */
export const searchWordsOf = (text: string): string[] =>
  withoutAccents(text)
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter(Boolean);

const withoutAccents = (text: string): string =>
  foldCase(text)
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '');

const APOSTROPHES = /['’‘ʼ`´]/g;
const HYPHEN_IN_A_WORD = /(?<=\p{L})-(?=\p{L})/gu;
/** Two or more single letters with dots between them, such as k.v.r. or k. v. r. The d of a. d'souza is not one. */
const INITIALS = /(?<![\p{L}\p{M}\p{N}])\p{L}(?:\. ?\p{L}(?![\p{L}\p{M}\p{N}]|'\p{L}{2}))+\.?/gu;

/**
 * Gives the spellings under which a text is searched, in lower case and without accents. The first keeps its
 * punctuation. A second is added if people would also type it without: KVR for K.V.R., or DCruz for D'Cruz.
 */
export function spellingsOf(text: string): string[] {
  const written = withoutAccents(text).replace(APOSTROPHES, "'");
  const plain = normalizeSpaces(
    written
      .replace(INITIALS, (initials) => `${initials.replace(/[. ]/g, '')} `)
      .replaceAll("'", '')
      .replace(HYPHEN_IN_A_WORD, ''),
  ).normalize('NFD');
  return plain === written || plain === '' ? [written] : [written, plain];
}

export const escapeForPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/**
 * Gives the pattern that finds a text among stored spellings. Without its punctuation it must begin a word, or a search
 * for A.R. would find every garage.
 */
export const searchPatternOf = (text: string): string =>
  spellingsOf(text).map(escapeForPattern).join('|(?<![a-z0-9])');

/** Turns `AWAITING_INVOICE` into "Awaiting invoice". */
export const inWords = (status: string): string =>
  status.charAt(0) + status.slice(1).toLowerCase().replaceAll('_', ' ');
