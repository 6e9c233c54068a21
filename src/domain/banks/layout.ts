// A layout describes one bank's payment file, and the file with which that bank answers. It is data, so a company whose
// bank wants other columns saves a changed copy and needs no new code.
import type { Signature } from '../people/user.ts';
import type { FieldError } from '../refusal.ts';

/** How money travels. An internal transfer stays within one bank. */
export const MODES = ['internal', 'neft', 'rtgs'] as const;
export type Mode = (typeof MODES)[number];

/** The Reserve Bank allows RTGS from this many rupees. */
export const RTGS_MINIMUM = 200_000;

export const LAYOUT_FIELDS = [
  'mode',
  'paymentNumber',
  'runNumber',
  'date',
  'amount',
  'accountName',
  'accountNumber',
  'ifsc',
  'bankCode',
  'dealerCode',
  'narration',
  'debitAccount',
  'clientCode',
] as const;
export type LayoutField = (typeof LAYOUT_FIELDS)[number];

export const SEPARATORS = [',', ';', '\t', '|', '^', '~'] as const;

/** A column holds a field of the payment, or a constant, or nothing. */
export interface LayoutColumn {
  header: string;
  field?: LayoutField;
  constant?: string;
  /** The most characters that the bank takes. Values are not padded. */
  width?: number;
  /** The column stays empty for payments of the other modes. */
  onlyFor?: Mode[];
}

/** A column's header, or its position from 1 in a file that has no header. */
type Place = string | number;

export interface ResultLayout {
  columns: Record<'paymentId' | 'status', Place> &
    Partial<Record<'reference' | 'date' | 'amount' | 'accountNumber' | 'failureReason', Place>>;
  dateOrder: 'dmy' | 'mdy';
  statuses: Record<'paid' | 'failed' | 'pending', string[]>;
}

export interface LayoutTerms {
  name: string;
  /** Where the layout was taken from. */
  source: string;
  /** The four letters with which the bank's IFSCs begin. If it is null, no transfer is internal. */
  bankCode: string | null;
  fileType: 'csv' | 'xlsx';
  separator: (typeof SEPARATORS)[number];
  hasHeader: boolean;
  dateFormat: string;
  /** What a name may hold besides the letters A to Z, digits and spaces. */
  punctuation: string;
  fileName: string;
  modes: Record<Mode, string>;
  /** In rupees. */
  rtgsFrom: number;
  columns: LayoutColumn[];
  results: ResultLayout | null;
}

export interface BankLayout extends LayoutTerms {
  layoutCode: string;
  /** Null for a layout that comes with Claimflow. */
  saved: Signature | null;
}

/** Gives the form in which a bank's status words are compared. */
export const statusKeyOf = (word: string): string =>
  word
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '');

/** Without these a bank could not pay, or its answer could not be matched to a payment. */
const NEEDED: LayoutField[] = ['accountNumber', 'ifsc', 'amount', 'paymentNumber'];

/** Fixed text of this kind could send every payment to one account, whatever its approver saw. */
const looksLikeAccount = (text: string): boolean => /\d{5}|^[A-Z]{4}0[A-Z\d]{6}$/i.test(text);

function fixedTextError(text: string, { separator }: LayoutTerms): string | false {
  if (looksLikeAccount(text))
    return "must not look like an account number or an IFSC. The company's own are the fields debitAccount and clientCode";
  return text.includes(separator) && 'must not hold the separator';
}

type Check = [path: string, message: string | false];

function columnChecks(layout: LayoutTerms): Check[] {
  const { columns, separator } = layout;
  const isAlwaysWritten = (wanted: LayoutField): boolean =>
    columns.some(({ field, onlyFor }) => field === wanted && (!onlyFor || wanted === 'ifsc'));
  return [
    ...NEEDED.map((field): Check => [
      'columns',
      !isAlwaysWritten(field) && `must give every payment's ${field}`,
    ]),
    ...columns.flatMap(({ header, field, constant = '', width = Infinity }, position): Check[] => [
      [`columns.${position}.header`, header.includes(separator) && 'must not hold the separator'],
      [`columns.${position}.constant`, Boolean(field && constant) && 'must be left out beside a field'],
      [`columns.${position}.constant`, constant.length > width && 'is longer than the width'],
      [`columns.${position}.constant`, fixedTextError(constant, layout)],
    ]),
  ];
}

function resultChecks({ columns, statuses }: ResultLayout): Check[] {
  const places = Object.values(columns);
  const words = Object.values(statuses).flat().map(statusKeyOf);
  const repeats = (values: Place[]): boolean => new Set(values).size < values.length;
  return [
    [
      'results.columns',
      places.some((place) => typeof place !== typeof columns.status) &&
        'must be all headers or all positions',
    ],
    ['results.columns', repeats(places) && 'must not name a column twice'],
    ['results.statuses', repeats(words) && 'must not have a word twice'],
    ['results.statuses', words.includes('') && 'must have a letter or a digit in each word'],
  ];
}

/** Says what is wrong between the parts of a layout, each of which is valid alone. */
export function layoutErrors(layout: LayoutTerms): FieldError[] {
  const { punctuation, separator, dateFormat, fileName, modes, results } = layout;
  const checks: Check[] = [
    ['punctuation', punctuation.includes(separator) && 'must not hold the separator'],
    ['dateFormat', !['DD', 'MM', 'YY'].every((part) => dateFormat.includes(part)) && 'needs DD, MM and YY'],
    [
      'fileName',
      !/\{(serial|runNumber)\}/.test(fileName) && 'needs {serial} or {runNumber}, so that two runs differ',
    ],
    ...MODES.map((mode): Check => [`modes.${mode}`, fixedTextError(modes[mode], layout)]),
    ...columnChecks(layout),
    ...(results ? resultChecks(results) : []),
  ];
  return checks.flatMap(([path, message]) => (message === false ? [] : { path, message }));
}
