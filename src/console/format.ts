const money = new Intl.NumberFormat('en-IN', { style: 'currency', currency: 'INR' });
const shortMoney = new Intl.NumberFormat('en-IN', {
  style: 'currency',
  currency: 'INR',
  notation: 'compact',
});
const dayFormat = new Intl.DateTimeFormat('en-IN', { day: 'numeric', month: 'short', year: 'numeric' });
const timeFormat = new Intl.DateTimeFormat('en-IN', {
  day: 'numeric',
  month: 'short',
  year: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  hour12: false,
});
const monthFormat = new Intl.DateTimeFormat('en-IN', { month: 'short', year: 'numeric' });

export const rupees = (amount: number): string => money.format(amount);
export const roughRupees = (amount: number): string => shortMoney.format(amount);

/** Takes an instant, or a day such as 2026-12-21. */
export const day = (iso: string): string =>
  dayFormat.format(new Date(iso.length === 10 ? `${iso}T12:00` : iso));
export const time = (iso: string): string => timeFormat.format(new Date(iso));
export const month = (key: string): string => monthFormat.format(new Date(`${key}-15T12:00`));
export const today = (): string => new Date().toLocaleDateString('sv');

/** Turns `AWAITING_INVOICE` into "Awaiting invoice". */
export const words = (constant: string): string =>
  constant.charAt(0) + constant.slice(1).toLowerCase().replaceAll('_', ' ');

/** Text that is not a number goes to the API as it was typed, so that the API says what is wrong with it. */
export function numberIn(typed: string): number | string | undefined {
  // A comma counts as grouping only where three digits follow the last one: 12,5 is not 125.
  const digits = typed
    .replace(/[₹\s]/g, '')
    .replace(/^(\d{1,3}(,\d{2,3})*,\d{3})(?=\.|$)/, (grouped) => grouped.replaceAll(',', ''));
  return digits === '' ? undefined : /^-?\d+(\.\d+)?$/.test(digits) ? Number(digits) : typed;
}
