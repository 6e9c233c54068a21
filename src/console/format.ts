const money = new Intl.NumberFormat('en-IN', { style: 'currency', currency: 'INR' });
const wholeMoney = new Intl.NumberFormat('en-IN', {
  style: 'currency',
  currency: 'INR',
  maximumFractionDigits: 0,
});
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

export const rupees = (amount: number): string =>
  (Number.isInteger(amount) ? wholeMoney : money).format(amount);

/** Adds amounts as whole paise, so that the sum has no floating-point error. */
export const sumOf = (amounts: number[]): number =>
  amounts.reduce((sum, amount) => sum + Math.round(amount * 100), 0) / 100;

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-IN')} ${noun}${count === 1 ? '' : 's'}`;

export const joined = (...parts: (string | false | null | undefined)[]): string =>
  parts.filter(Boolean).join(' · ');
export const roughRupees = (amount: number): string => shortMoney.format(amount);

/** Takes an instant, or a day such as 2026-12-21. */
export const day = (iso: string): string =>
  dayFormat.format(new Date(iso.length === 10 ? `${iso}T12:00` : iso));
export const time = (iso: string): string => timeFormat.format(new Date(iso));
export const month = (key: string): string => monthFormat.format(new Date(`${key}-15T12:00`));
export const today = (): string => new Date().toLocaleDateString('sv');

/** What the API's constants are called where their own words would puzzle a dealer. */
const PLAIN_WORDS: Partial<Record<string, string>> = {
  PENDING: 'In progress',
  AWAITING_INVOICE: 'To invoice',
  AWAITING_CREDIT_NOTE: 'To be paid',
  SETTLED: 'Paid',
  NOT_DUE: 'Nothing due',
  NO_GSTIN: 'No GSTIN',
  API_KEY: 'API key',
  CUSTOM: 'Other request',
  BANK: 'Bank transfer',
  USER: 'User',
};

const FIELD_NAMES: Partial<Record<string, string>> = {
  payee: 'Bank account or PAN',
  paymentId: 'Payment number',
  requestNumber: 'Claim number',
  createdAt: 'Opened on',
  closedAt: 'Closed on',
  displayName: 'Name',
  employeeId: 'Code',
  gstin: 'GSTIN',
  ifsc: 'IFSC',
  pan: 'PAN',
};

/** Turns `dealerCode` into "Dealer code". */
export const fieldName = (field: string): string =>
  FIELD_NAMES[field] ?? field.charAt(0).toUpperCase() + field.slice(1).replace(/[A-Z]/g, ' $&').toLowerCase();

/** Turns `DUPLICATE_BILL` into "Duplicate bill". */
export const words = (constant: string): string =>
  PLAIN_WORDS[constant] ?? constant.charAt(0) + constant.slice(1).toLowerCase().replaceAll('_', ' ');
