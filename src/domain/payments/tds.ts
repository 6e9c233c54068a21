import { groupBy } from '../lists.ts';
import { shareOf, sum, type Paise } from '../money.ts';

// TDS is income tax that the company withholds from a payment. It is kept track of as the value that has
// been taxed, not as the tax, so that a change of rate taxes nothing again.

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
  /** The value that this payment taxes. With a catch-up it is more than that of its own invoices. */
  taxedPaise: Paise;
}

export interface Withholding {
  pan: string | null;
  ratePercent: number;
  years: TaxedYear[];
}

/** What a taxpayer has been paid so far, and what of it has been taxed. Failed payments are left out of both. */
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

/** A catch-up can exceed a small payment. Then only as much is taxed as its whole rupees cover. */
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
