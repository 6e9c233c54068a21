// Reads amounts as people type them.

const UNITS: Partial<Record<string, number>> = {
  k: 1e3,
  thousand: 1e3,
  l: 1e5,
  lac: 1e5,
  lakh: 1e5,
  cr: 1e7,
  crore: 1e7,
};

/**
 * Turns the digits of Indian scripts into 0 to 9. In each script's Unicode block, the code of zero ends in the hex
 * digit 6 and the other digits follow it.
 */
const withLatinDigits = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/(?=\p{Nd})[\u0966-\u0d6f]/gu, (digit) => String((digit.charCodeAt(0) % 16) - 6));

/** Reads `Rs 5000`, `5,000/-`, `2.5 lakh`, `12k` or `१५००` as rupees. Gives null for anything else, and never rounds. */
export function amountIn(typed: string): number | null {
  const bare = withLatinDigits(typed)
    .toLowerCase()
    .replace(/₹|\b(rs|inr|rupees?|only)(?![a-z])\.?|\/[-=]|रु\.?/g, '')
    .trim()
    .replace(/(?<=\d) (?=\d)/g, ',');
  // Refuse three or more decimals, because 5.000 may be meant as five thousand.
  if (/\.\d{3,}$/.test(bare)) return null;
  // A comma or space counts as grouping only where three digits follow the last one: 12,5 is not 125.
  const [, figure, unit] =
    /^((?:\d{1,3}(?:,\d{2,3})*,\d{3}|\d+)(?:\.\d*)?|\.\d+)\s*([a-z]+?)?s?$/.exec(bare) ?? [];
  const amount = Number(
    (Number(figure?.replaceAll(',', '')) * (unit ? (UNITS[unit] ?? NaN) : 1)).toPrecision(15),
  );
  return /^\d+(\.\d\d?)?$/.test(String(amount)) ? amount : null;
}

/** Reads a count or a rate, which may have its percent sign. */
export const numberIn = (typed: string): number | null => amountIn(typed.replace(/%\s*$/, ''));
