/** A whole number of paise. Rupees exist only on the wire and in files. */
export type Paise = number;

export const MAX_RUPEES = 9_999_999_999_999.99;
export const MAX_PAISE: Paise = 999_999_999_999_999;

const DECIMAL = /^(\d{1,13})(?:\.(\d{1,2})0*)?$/;

/**
 * Reads the digits instead of multiplying, so nothing is ever rounded. Gives null if the amount is not valid.
 */
export function toPaise(rupees: number | string): Paise | null {
  const [, whole, fraction = ''] = DECIMAL.exec(String(rupees)) ?? [];
  return whole === undefined ? null : Number(whole + fraction.padEnd(2, '0'));
}

export const toRupees = (paise: Paise): number => paise / 100;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/**
 * Gives `paise × numerator / denominator`, rounded half up. It uses BigInt because the product can pass 2^53.
 */
export function shareOf(paise: Paise, numerator: number, denominator: number): Paise {
  return Number((2n * BigInt(paise) * BigInt(numerator) + BigInt(denominator)) / (2n * BigInt(denominator)));
}

/** A percent of 2 means 2%, and counts to two decimals. */
export const percentOf = (paise: Paise, percent: number): Paise =>
  shareOf(paise, Math.round(percent * 100), 10_000);

const rupeeFormat = new Intl.NumberFormat('en-IN', { style: 'currency', currency: 'INR' });

export const formatPaise = (paise: Paise): string => rupeeFormat.format(toRupees(paise));
