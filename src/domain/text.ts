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

export const withoutAccents = (text: string): string =>
  foldCase(text)
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '');
