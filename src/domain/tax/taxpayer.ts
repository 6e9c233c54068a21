// A taxpayer is a PAN with all its outlets, or a dealer that has no PAN. It keeps running sums of their invoices, so
// that the tax on the next one takes one read, however many came before.
import type { Day } from '../calendar/days.ts';
import { sum, type Paise } from '../money.ts';
import { rateFor, taxYearOf, type TdsRules } from './tds.ts';

/** The tax office's leave to withhold at a lower rate, on invoices of these days and up to this value. */
export interface Certificate {
  number: string;
  ratePercent: number;
  limitPaise: Paise;
  from: Day;
  to: Day;
}

/** What decides the tax on some value. */
export interface LotTerms {
  taxYear: string;
  /** A `SMALL` lot is taxable only once its year passes the threshold. An `IMPORTED` one counts towards that, and bears no tax. */
  kind: 'SMALL' | 'LARGE' | 'IMPORTED';
  /** Null until the lot first becomes taxable. It never changes after that. */
  ratePercent: number | null;
  certificateNumber: string | null;
}

/** The summed value of a dealer's standing invoices that are taxed alike. */
export interface Lot extends LotTerms {
  valuePaise: Paise;
  /** The year's threshold as it was at the year's latest invoice. Null if no rules were set then. */
  yearOverPaise: Paise | null;
}

/** The part of an invoice's value that is in one lot. A void takes it out again. */
export interface Portion {
  /** A position in the dealer's lots, to which lots are only ever added. */
  lot: number;
  valuePaise: Paise;
}

/** One dealer's part of a taxpayer. It moves as a whole when the dealer's PAN changes. */
export interface DealerTax {
  dealerId: string;
  lots: Lot[];
  /** These two are sums over the dealer's standing invoices, of all years. */
  tdsPaise: Paise;
  taxedPaise: Paise;
}

export interface Taxpayer {
  /** The PAN, or else the dealer's id. */
  taxpayerId: string;
  pan: string | null;
  /** Counts the times that it was saved. */
  version: number;
  /** `shortOf` as it was when it was saved, so that a query can find those whose tax is short or over. */
  shortPaise: Paise;
  dealers: DealerTax[];
  certificates: Certificate[];
}

export const newTaxpayer = (dealerId: string, pan: string | null): Taxpayer => ({
  taxpayerId: pan ?? dealerId,
  pan,
  version: 0,
  shortPaise: 0,
  dealers: [],
  certificates: [],
});

export const partOf = ({ dealers }: Taxpayer, dealerId: string): DealerTax | undefined =>
  dealers.find((dealer) => dealer.dealerId === dealerId);

export function changeDealerTax(
  taxpayer: Taxpayer,
  dealerId: string,
  change: (before: DealerTax) => Partial<DealerTax>,
): Taxpayer {
  const before = partOf(taxpayer, dealerId) ?? { dealerId, lots: [], tdsPaise: 0, taxedPaise: 0 };
  const others = taxpayer.dealers.filter((dealer) => dealer !== before);
  return { ...taxpayer, dealers: [...others, { ...before, ...change(before) }] };
}

export const lotsOf = ({ dealers }: Taxpayer): Lot[] => dealers.flatMap(({ lots }) => lots);

export const valueOf = (parts: { valuePaise: Paise }[]): Paise =>
  sum(parts.map(({ valuePaise }) => valuePaise));

const changeLots = (taxpayer: Taxpayer, change: (lot: Lot) => Lot): Taxpayer => ({
  ...taxpayer,
  dealers: taxpayer.dealers.map((dealer) => ({ ...dealer, lots: dealer.lots.map(change) })),
});

/** Adds value to the dealer's lot with these terms, which it makes if need be. */
export function addValue(
  taxpayer: Taxpayer,
  dealerId: string,
  terms: LotTerms,
  valuePaise: Paise,
): { taxpayer: Taxpayer; portion: Portion } {
  const lots = [...(partOf(taxpayer, dealerId)?.lots ?? [])];
  const fields = ['taxYear', 'kind', 'ratePercent', 'certificateNumber'] as const;
  const found = lots.findIndex((lot) => fields.every((field) => lot[field] === terms[field]));
  const position = found < 0 ? lots.length : found;
  const lot = lots[position] ?? { ...terms, valuePaise: 0, yearOverPaise: null };
  lots[position] = { ...lot, valuePaise: lot.valuePaise + valuePaise };
  return {
    taxpayer: changeDealerTax(taxpayer, dealerId, () => ({ lots })),
    portion: { lot: position, valuePaise },
  };
}

export function taxableLotsOf(taxpayer: Taxpayer): Lot[] {
  const lots = lotsOf(taxpayer);
  const years = new Map<string, Paise>();
  for (const { taxYear, valuePaise } of lots) years.set(taxYear, (years.get(taxYear) ?? 0) + valuePaise);
  return lots.filter(
    ({ kind, taxYear, yearOverPaise }) =>
      kind === 'LARGE' || (kind === 'SMALL' && (years.get(taxYear) ?? 0) > (yearOverPaise ?? Infinity)),
  );
}

/** Gives today's rate to the lots that have just become taxable. */
export function withRatesFixed(taxpayer: Taxpayer, rules: TdsRules | null): Taxpayer {
  if (!rules) return taxpayer;
  const taxable = new Set(taxableLotsOf(taxpayer));
  const rate = rateFor(taxpayer.pan, rules);
  return changeLots(taxpayer, (lot) =>
    taxable.has(lot) ? { ...lot, ratePercent: lot.ratePercent ?? rate } : lot,
  );
}

/** Only a year that gets an invoice takes on today's threshold, so a new threshold reaches no year that is over. */
export const withThreshold = (taxpayer: Taxpayer, taxYear: string, rules: TdsRules): Taxpayer =>
  withRatesFixed(
    changeLots(taxpayer, (lot) =>
      lot.taxYear === taxYear ? { ...lot, yearOverPaise: rules.yearOverPaise } : lot,
    ),
    rules,
  );

/** A claim that was paid before it was imported. */
export interface ImportedValue {
  dealerId: string;
  taxYear: string;
  valuePaise: Paise;
}

export const withImported = (
  taxpayer: Taxpayer,
  { dealerId, taxYear, valuePaise }: ImportedValue,
): Taxpayer =>
  addValue(
    taxpayer,
    dealerId,
    { taxYear, kind: 'IMPORTED', ratePercent: null, certificateNumber: null },
    valuePaise,
  ).taxpayer;

/** The dealer takes its invoices and their tax along. Certificates stay, because they were issued for the PAN. */
export function moveDealer(dealerId: string, from: Taxpayer, to: Taxpayer): [from: Taxpayer, to: Taxpayer] {
  const part = partOf(from, dealerId);
  if (!part) return [from, to];
  return [
    { ...from, dealers: from.dealers.filter((dealer) => dealer !== part) },
    { ...to, dealers: [...to.dealers, part] },
  ];
}

export const usedOf = (taxpayer: Taxpayer, { number }: Certificate): Paise =>
  valueOf(lotsOf(taxpayer).filter(({ certificateNumber }) => certificateNumber === number));

/** Names what is probably a typing mistake in the taxpayer's certificates. */
export function certificateWarnings({ pan, certificates }: Taxpayer, rules: TdsRules | null): string[] {
  const usual = rules ? rateFor(pan, rules) : Infinity;
  return certificates.flatMap(({ number, ratePercent, from, to }) => [
    ...(taxYearOf(from) === taxYearOf(to)
      ? []
      : [`Certificate ${number} runs past 31 March, and one is usually issued for one tax year.`]),
    ...(ratePercent < usual ? [] : [`The rate of certificate ${number} is not below the usual ${usual}%.`]),
  ]);
}

/** What is used of a limit is counted by the certificate's number, so a corrected number starts again from nothing. */
export function renumberingWarnings(before: Taxpayer, after: Taxpayer): string[] {
  const onlyIn = (one: Taxpayer, other: Taxpayer): Certificate[] =>
    one.certificates.filter(({ number }) => !other.certificates.some((each) => each.number === number));
  return onlyIn(before, after).flatMap((removed) => {
    const used = usedOf(before, removed);
    const added = onlyIn(after, before).find(({ from, to }) => from <= removed.to && removed.from <= to);
    return added && used > 0
      ? `Invoices were booked under certificate ${removed.number}, and do not count towards the limit of ${added.number}. If you only corrected the number, lower the limit by what was used.`
      : [];
  });
}
