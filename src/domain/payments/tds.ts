import { groupBy } from '../lists.ts';
import { shareOf, sum, type Paise } from '../money.ts';

// TDS is income tax that the company withholds from a payment. Each payment records how much invoice value it
// taxed, and not only the tax itself, so that a later change of rate does not tax the same value again.

/** Rates are percentages. */
export interface TdsRules {
  rate: number;
  individualRate: number;
  noPanRate: number;
  singleOverPaise: Paise;
  yearOverPaise: Paise;
}

export interface TaxableInvoice {
  financialYear: string;
  taxableValuePaise: Paise;
}

/** One financial year's part of a payment's tax. */
export interface TaxedYear {
  financialYear: string;
  /** The value of all the taxpayer's settled invoices of that year, with those of this payment. */
  yearPaise: Paise;
  /**
   * The invoice value that this payment taxes. The payment that takes the year over its threshold also catches up
   * on earlier untaxed invoices, so this can exceed the value of its own.
   */
  taxedPaise: Paise;
}

export interface Withholding {
  pan: string | null;
  ratePercent: number;
  years: TaxedYear[];
}

/** A taxpayer's settled invoices, and how much of their value was taxed. Failed payments are left out of both. */
export interface TaxHistory {
  invoices: TaxableInvoice[];
  taxed: TaxedYear[];
}

function rateFor(pan: string | null, { rate, individualRate, noPanRate }: TdsRules): number {
  if (pan === null) return noPanRate;
  // The fourth letter is P for a person and H for a Hindu undivided family.
  return 'PH'.includes(pan.charAt(3)) ? individualRate : rate;
}

const valueOf = (invoices: TaxableInvoice[]): Paise =>
  sum(invoices.map(({ taxableValuePaise }) => taxableValuePaise));

const basisPointsOf = (ratePercent: number): number => Math.round(ratePercent * 100);

/**
 * Gives the largest value whose tax the payment can cover, in whole rupees. The tax on earlier untaxed invoices
 * can be more than a small payment, and the rest is then left for a later one.
 */
function mostTaxable(grossPaise: Paise, ratePercent: number): Paise {
  const basisPoints = BigInt(basisPointsOf(ratePercent));
  return basisPoints === 0n ? Infinity : Number(((BigInt(grossPaise) / 100n) * 1_000_000n) / basisPoints);
}

export function withholdingFor(
  rules: TdsRules,
  pan: string | null,
  { invoices, grossPaise }: { invoices: TaxableInvoice[]; grossPaise: Paise },
  history: TaxHistory,
): Withholding {
  const ratePercent = rateFor(pan, rules);
  let room = mostTaxable(grossPaise, ratePercent);
  const years = [...groupBy(invoices, ({ financialYear }) => financialYear)].map(([financialYear, own]) => {
    const ofYear = (entry: { financialYear: string }): boolean => entry.financialYear === financialYear;
    const yearPaise = valueOf(history.invoices.filter(ofYear)) + valueOf(own);
    const untaxed = Math.max(
      0,
      yearPaise - sum(history.taxed.filter(ofYear).map(({ taxedPaise }) => taxedPaise)),
    );
    const large = valueOf(own.filter(({ taxableValuePaise }) => taxableValuePaise > rules.singleOverPaise));
    const taxedPaise = Math.min(yearPaise > rules.yearOverPaise ? untaxed : large, untaxed, room);
    room -= taxedPaise;
    return { financialYear, yearPaise, taxedPaise };
  });
  return { pan, ratePercent, years };
}

export const taxedValueOf = (withholding: Withholding | null): Paise =>
  sum(withholding?.years.map(({ taxedPaise }) => taxedPaise) ?? []);

/** Gives the tax, rounded half up to the rupee. */
export const tdsOf = (withholding: Withholding | null): Paise =>
  100 * shareOf(taxedValueOf(withholding), basisPointsOf(withholding?.ratePercent ?? 0), 1_000_000);
