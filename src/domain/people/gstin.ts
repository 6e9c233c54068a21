const SYMBOLS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** The Luhn check in base 36 over a GSTIN's first 14 characters. */
export function gstinCheckDigit(body: string): string {
  let total = 0;
  for (let position = 0; position < 14; position++) {
    const product = SYMBOLS.indexOf(body.charAt(position)) * (position % 2 === 0 ? 1 : 2);
    total += Math.floor(product / 36) + (product % 36);
  }
  return SYMBOLS.charAt((36 - (total % 36)) % 36);
}

/** Says what is wrong with a GSTIN, or gives null if nothing is. */
export function gstinError(gstin: string): string | null {
  if (!/^\d{2}[A-Z]{5}\d{4}[A-Z][0-9A-Z]{3}$/.test(gstin)) {
    return 'is not a GSTIN (15 characters: state code, PAN, entity number, Z, check digit)';
  }
  return gstin.endsWith(gstinCheckDigit(gstin))
    ? null
    : 'has a wrong GSTIN check digit; look for a typing mistake';
}

export const panOfGstin = (gstin: string): string => gstin.slice(2, 12);
