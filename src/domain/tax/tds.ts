// TDS is income tax that the company withholds from a dealer. It falls due when an invoice is booked, so it is worked
// out once, then. A payment or a credit note only settles what is left of the invoice.
import type { TdsReason } from '../../../models/vocabulary.ts';
import { financialYearOf, type Day } from '../calendar/days.ts';
import type { Paise } from '../money.ts';

/** Rates are percentages. The section and the codes only label the register's rows. */
export interface TdsRules {
  rate: number;
  individualRate: number;
  noPanRate: number;
  singleOverPaise: Paise;
  yearOverPaise: Paise;
  section?: string | null;
  paymentCode?: string | null;
  individualPaymentCode?: string | null;
}

/** The tax that one invoice carries. */
export interface Deduction {
  pan: string | null;
  section: string | null;
  paymentCode: string | null;
  /** The invoice's own rate. It is an average if a certificate covers only a part of it. */
  ratePercent: number;
  /** The value that the tax is on. It exceeds the invoice's own if that catches up on earlier ones. */
  taxedPaise: Paise;
  tdsPaise: Paise;
  certificateNumber: string | null;
  reason: TdsReason | null;
  /** True if a release before data format 5 booked it, in the voucher of the invoice's payment. */
  isBookedByPayment?: boolean;
}

export const tdsOn = (invoice: { tds?: Deduction | null } | null): Paise => invoice?.tds?.tdsPaise ?? 0;

const APRIL = 4;

/** The tax year begins in April, whenever the company's own financial year does. */
export const taxYearOf = (day: Day): string => financialYearOf(day, APRIL);

/** The fourth letter of a PAN is P for a person and H for a Hindu undivided family. */
const isIndividual = (pan: string | null): boolean => pan !== null && 'PH'.includes(pan.charAt(3));

export function rateFor(pan: string | null, { rate, individualRate, noPanRate }: TdsRules): number {
  if (pan === null) return noPanRate;
  return isIndividual(pan) ? individualRate : rate;
}

export const labelsFor = (
  pan: string | null,
  rules: TdsRules,
): Pick<Deduction, 'section' | 'paymentCode'> => ({
  section: rules.section ?? null,
  paymentCode: (isIndividual(pan) ? rules.individualPaymentCode : null) ?? rules.paymentCode ?? null,
});

export const ruleWarnings = ({ singleOverPaise, yearOverPaise }: TdsRules): string[] =>
  singleOverPaise > yearOverPaise
    ? ["The threshold for one invoice is above the year's, so it will never apply. Are the two swapped?"]
    : [];
