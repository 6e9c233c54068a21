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
const DAY = { day: 'numeric', month: 'short', year: 'numeric' } as const;

const formatsIn = (timeZone?: string): Record<'day' | 'time' | 'iso', Intl.DateTimeFormat> => ({
  day: new Intl.DateTimeFormat('en-IN', { ...DAY, timeZone }),
  time: new Intl.DateTimeFormat('en-IN', {
    ...DAY,
    hour: '2-digit',
    minute: '2-digit',
    hourCycle: 'h23',
    timeZone,
  }),
  iso: new Intl.DateTimeFormat('sv', { timeZone }),
});

const utc = formatsIn('UTC');
let company = formatsIn();

/** Days and times are those of the company, wherever the browser is, so that they agree with its files and filters. */
export function setTimeZone(timeZone: string): void {
  company = formatsIn(timeZone);
}

const monthFormat = new Intl.DateTimeFormat('en-IN', { month: 'short', year: 'numeric' });

export const rupees = (amount: number): string =>
  (Number.isInteger(amount) ? wholeMoney : money).format(amount);

export const roughRupees = (amount: number): string => shortMoney.format(amount);

/** Adds amounts as whole paise, so that the sum has no floating-point error. */
export const sumOf = (amounts: number[]): number =>
  amounts.reduce((sum, amount) => sum + Math.round(amount * 100), 0) / 100;

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-IN')} ${noun}${count === 1 ? '' : 's'}`;

export const joined = (...parts: (string | false | null | undefined)[]): string =>
  parts.filter(Boolean).join(' · ');

export const sentences = (...parts: (string | false | null | undefined)[]): string =>
  parts.filter(Boolean).join(' ');

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Takes an instant, or a day such as 2026-12-21. */
export const day = (iso: string): string => (iso.length === 10 ? utc : company).day.format(new Date(iso));
export const time = (iso: string): string => company.time.format(new Date(iso));
export const month = (key: string): string => monthFormat.format(new Date(`${key}-15T12:00`));
export const today = (): string => company.iso.format(new Date());

/** What the API's constants are called where their own words would puzzle a dealer. */
const PLAIN_WORDS: Partial<Record<string, string>> = {
  PENDING: 'In progress',
  AWAITING_INVOICE: 'To invoice',
  AWAITING_CREDIT_NOTE: 'To be paid',
  SETTLED: 'Paid',
  NOT_DUE: 'Nothing due',
  NOT_IN_RETURN: 'Not in the GST return',
  NOT_IN_BOOKS: 'Not in the books',
  NO_GSTIN: 'No GSTIN',
  API_KEY: 'API key',
  CUSTOM: 'Other request',
  BANK: 'Bank transfer',
  USER: 'User',
  TO_DO: 'To do',
  INITIATED: 'Opened it',
  DUPLICATE_FILE: 'Same file twice',
  DUPLICATE_BILL: 'Same bill twice',
  SINGLE_APPROVER: 'One approver only',
  UNREVIEWED: 'Not reviewed',
  RECEIPT_MISMATCH: 'Bill differs',
  SIMILAR_RECEIPT: 'Similar bill',
  BANK_CHANGED: 'New bank account',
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
  email: 'E-mail address',
  managerEmail: "Manager's address",
  initiatorEmail: "Initiator's address",
  departmentLeadEmail: "Department lead's address",
  actualAmount: 'Amount spent',
  isActive: 'Active',
  oktaSub: 'Single sign-on',
  tatHours: 'Hours allowed',
  levelName: 'Name',
  emails: 'Approvers',
  stepAction: 'What they do',
  stepPersona: 'Belongs to',
  handedOverTo: 'Successor',
  q: 'Search',
};

/** Turns `dealerCode` into "Dealer code". */
export const fieldName = (field: string): string =>
  FIELD_NAMES[field] ?? capitalised(field.replace(/(?!^)[A-Z]/g, ' $&').toLowerCase());

/** Turns `levels.1.tatHours` into "Levels 2, hours allowed". */
const pathName = (path: string): string =>
  path
    .split('.')
    .map((step, position) =>
      /^\d+$/.test(step)
        ? ` ${Number(step) + 1}`
        : position > 0
          ? `, ${fieldName(step).toLowerCase()}`
          : fieldName(step),
    )
    .join('');

/** Says what is wrong with fields that are not on screen. */
export const describeFields = (fields: { path: string; message: string }[]): string =>
  fields.map(({ path, message }) => `${pathName(path)}: ${message.replace(/\.$/, '')}.`).join(' ');

/** Turns `OVER_BUDGET` into "Over budget". */
export const words = (constant: string): string =>
  PLAIN_WORDS[constant] ?? constant.charAt(0) + constant.slice(1).toLowerCase().replaceAll('_', ' ');
