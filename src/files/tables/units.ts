// What a header, a title or a cell says about the unit and the currency of amounts.

/** The size of each unit in rupees. "M" is left out, because some write it for a thousand and others for a million. */
const UNITS = new Map(
  Object.entries({
    'paise paisa': 0.01,
    'hundred hundreds 00s': 100,
    'thousand thousands ths k 000 000s हजार हज़ार': 1_000,
    'lakh lakhs lac lacs lk lks l लाख': 100_000,
    'million millions mn mio mln mill': 1_000_000,
    'crore crores cr crs करोड़': 10_000_000,
    'billion billions bn': 1_000_000_000,
  }).flatMap(([words, rupees]) => words.split(' ').map((word) => [word.normalize('NFKC'), rupees] as const)),
);

const RUPEE = /^(₹|rs|inr|rupees?|indian|रु|रुपये)$/;
const OTHER_CURRENCY =
  /^([$€£¥]|usd|eur|euros?|gbp|aed|sgd|jpy|cny|chf|aud|npr|lkr|bdt|dollars?|pounds?|dirhams?|yen)$/;

/** These words may stand beside "Rs" in brackets without naming a unit. */
const HARMLESS =
  /^(in|of|the|for|per|only|full|total|net|gross|approx|amount|amt|value|figures|dr|ps?|fy\d*|ytd|year|annual|[qh]\d|\d{1,2}|20\d\d|[a-f]|(ex|in)cl?\w*|before|with(out)?|gst|tax(es|able)?|new|old|paid|plan|est|brackets?|red|bold)$/;

/** The codes of all currencies. They count only in capitals and alone, because some are also words, such as ALL. */
const CURRENCY_CODES = Intl.supportedValuesOf('currency').filter((code) => code !== 'INR');

const tokensOf = (text: string): string[] =>
  text
    .normalize('NFKC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/['’]00\b/, ' 00s')
    .match(/[\p{L}\p{M}\p{N}]+|[₹$€£¥]/gu) ?? [];

export const isMeasureWord = (word: string): boolean =>
  UNITS.has(word) || RUPEE.test(word) || OTHER_CURRENCY.test(word);

/** Gives the size in rupees of the unit that a word names, such as 100,000 for "Lakhs". */
export const sizeOfUnit = (word: string): number | undefined => UNITS.get(word.toLowerCase());

export const saysPercent = (text: string): boolean =>
  text.includes('%') || tokensOf(text).some((word) => /^(percent(age)?|pct|perc)$/.test(word));

export const saysRupees = (text: string): boolean => tokensOf(text).some((word) => RUPEE.test(word));

export const otherCurrencyIn = (text: string): string | undefined =>
  tokensOf(text)
    .find((word) => OTHER_CURRENCY.test(word))
    ?.toUpperCase() ?? CURRENCY_CODES.find((code) => code === /[([](?:in )?([A-Z]{3})[)\]]/.exec(text)?.[1]);

/** Gives a word in a header's brackets that seems to name a unit, but none that is known. */
function unknownUnitIn(header: string): string | undefined {
  for (const bracket of header.match(/[([].*?[)\]]/g) ?? []) {
    const words = tokensOf(bracket);
    const isAboutUnit =
      words[0] === 'in' || saysRupees(bracket) || /^.(\p{L}{1,4}|[x×*] ?\d+|10+)[)\]]$/iu.test(bracket);
    const unknown = words.find((word) => !isMeasureWord(word) && !HARMLESS.test(word));
    if (isAboutUnit && unknown) return unknown;
  }
  return undefined;
}

/** Gives the part of a title that holds for all amounts below it, such as "Rs. lakhs" in "Amounts in Rs. lakhs". */
function measureInTitle(title: string): string {
  const stated =
    /\b(?:amounts?|figures?|values?)\s+(?:are\s+)?in\s+((?:(?:rs\b\.?|inr|₹)\s*(?:in\s+)?)?[^\s,;)]*)/i.exec(
      title,
    );
  const words = tokensOf(title);
  const measure = words.find(
    (word, position) =>
      word.length > 1 &&
      (UNITS.has(word) || OTHER_CURRENCY.test(word)) &&
      (words[position - 1] === 'in' || RUPEE.test(words[position - 1] ?? '')),
  );
  return measure ?? stated?.[1] ?? '';
}

/**
 * Gives the size in rupees of the unit that a column of amounts is in, or says why it cannot be read. `isChosen` says
 * that the user has named the column as the amount, and so vouches for any unknown word in its header.
 */
export function unitOf(header: string, title: string, isChosen: boolean): number | { problem: string } {
  const own = tokensOf(header).flatMap((word) => UNITS.get(word) ?? []);
  const text = own.length > 0 ? header : `${header} (in ${measureInTitle(title)})`;
  const sizes = tokensOf(text).flatMap((word) => UNITS.get(word) ?? []);
  const [currency, unknown] = [otherCurrencyIn(text), isChosen ? undefined : unknownUnitIn(text)];
  if (saysPercent(header)) return { problem: 'holds percentages, and an amount is needed' };
  if (currency) return { problem: `is in ${currency}, and amounts must be in rupees` };
  if (unknown !== undefined || sizes.length > 1)
    return {
      problem: `is in a unit that is not understood${unknown ? `, "${unknown}"` : ''}. Name thousands, lakhs, millions or crores in its header, or say that it is the amount if it is in rupees`,
    };
  return sizes[0] ?? 1;
}

/**
 * Says what is wrong with a cell beside a row's amounts, such as "USD" under "Currency" or "Lakhs" under "Unit". Under
 * any other header only a word that can mean nothing else counts, or a note such as "All figures in lakhs".
 */
export function measureProblem(header: string, cell: string, unitsRead: number[]): string | null {
  const noted = /\b(amounts|figures|values)\s+(are\s+)?in\b/i.test(cell)
    ? sizeOfUnit(measureInTitle(cell))
    : undefined;
  if (noted !== undefined && unitsRead.some((unit) => unit !== noted))
    return `says "${cell.slice(0, 60)}". Name that unit in the amount's header`;
  if (cell.length > 20) return null;
  const words = tokensOf(cell);
  const isCurrencyColumn = tokensOf(header).some((word) => /^(currency|curr|ccy|crcy)$/.test(word));
  const isUnitColumn =
    isCurrencyColumn || tokensOf(header).some((word) => /^(units?|uom|denomination)$/.test(word));
  const others = words.filter((word) => !RUPEE.test(word) && word !== 'in');
  const [word = '', another] = others;
  if (others.length === 0) return null;
  if (UNITS.has(word) && !another && (isUnitColumn || word.length > 3))
    return `says ${cell}. Write the amount in rupees, or name the unit in the amount's header`;
  return (isCurrencyColumn && !/^(na|n|nil|null)$/.test(word)) || (OTHER_CURRENCY.test(word) && !another)
    ? `says ${cell}, and amounts must be in rupees`
    : null;
}
