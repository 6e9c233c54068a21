import { formatDay } from '../calendar/days.ts';
import { formatPaise, type Paise } from '../money.ts';
import type { StandingInvoice } from './amendments.ts';
import type { NumberAndDate, TaxedAmounts } from './gst-return.ts';
import { spellingsOfNumber } from './invoice-numbers.ts';

export const DIFFERING_FIELDS = [
  'gstin',
  'billToGstin',
  'invoiceNumber',
  'invoiceDate',
  'taxableValue',
  'igst',
  'cgst',
  'sgst',
  'cess',
  'reverseCharge',
  'credit',
] as const;

export interface Difference {
  field: (typeof DIFFERING_FIELDS)[number];
  message: string;
}

/** What the books and a GST return both say of an invoice. */
export interface InvoiceFacts extends NumberAndDate, TaxedAmounts {
  gstin: string;
  billToGstin: string;
}

/** Dealers' own software rounds each tax, often to the rupee. */
const TOLERANCE: Paise = 100;

const AMOUNTS = [
  ['taxableValue', 'The taxable value'],
  ['igst', 'IGST'],
  ['cgst', 'CGST'],
  ['sgst', 'SGST or UTGST'],
  ['cess', 'Cess'],
] as const;

const WITHOUT_CREDIT = {
  UNAVAILABLE: 'The GST return says that its credit is not available.',
  REJECTED: 'The company rejected it on the portal, so it gives no credit.',
};

const isSameNumber = (one: NumberAndDate, other: NumberAndDate): boolean =>
  one.invoiceNumber === other.invoiceNumber ||
  spellingsOfNumber(one).some((spelling) => spellingsOfNumber(other).includes(spelling));

export function differencesBetween(booked: InvoiceFacts, filed: StandingInvoice): Difference[] {
  const differences: Difference[] = [];
  const add = (field: Difference['field'], what: string, inBooks: string, inReturn: string): number =>
    differences.push({ field, message: `${what} is ${inBooks} in the books, and ${inReturn} as filed.` });

  if (booked.gstin !== filed.gstin) add('gstin', "The dealer's GSTIN", booked.gstin, filed.gstin);
  if (booked.billToGstin !== filed.billToGstin)
    add('billToGstin', "The company's GSTIN", booked.billToGstin, filed.billToGstin);
  if (!isSameNumber(booked, filed))
    add('invoiceNumber', 'The number', booked.invoiceNumber, filed.invoiceNumber);
  if (booked.invoiceDate !== filed.invoiceDate)
    add('invoiceDate', 'The date', formatDay(booked.invoiceDate), formatDay(filed.invoiceDate));
  for (const [field, what] of AMOUNTS) {
    const [inBooks, inReturn] = [booked[`${field}Paise`], filed[`${field}Paise`]];
    if (Math.abs(inBooks - inReturn) > TOLERANCE)
      add(field, what, formatPaise(inBooks), formatPaise(inReturn));
  }
  if (filed.isReverseCharge)
    differences.push({
      field: 'reverseCharge',
      message: 'It was filed under reverse charge, so the company would owe its GST.',
    });
  if (filed.credit !== 'AVAILABLE')
    differences.push({ field: 'credit', message: WITHOUT_CREDIT[filed.credit] });
  return differences;
}
