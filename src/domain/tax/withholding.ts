// The tax on an invoice is what is due on all the taxpayer's standing invoices, less what they carry already. So
// whatever is over or short, after a void for example, is made good by the next invoice.
import { groupBy } from '../lists.ts';
import { shareOf, sum, type Paise } from '../money.ts';
import type { Invoice } from '../settlement/documents.ts';
import type { SettlementResult } from '../settlement/settlement.ts';
import {
  addValue,
  changeDealerTax,
  lotsOf,
  taxableLotsOf,
  usedOf,
  valueOf,
  withThreshold,
  type Lot,
  type LotTerms,
  type Portion,
  type Taxpayer,
} from './taxpayer.ts';
import { labelsFor, rateFor, taxYearOf, type Deduction, type TdsRules } from './tds.ts';

type TaxableInvoice = Pick<Invoice, 'invoiceDate' | 'bookedOn' | 'taxableValuePaise' | 'totalPaise'>;
type Part = LotTerms & { valuePaise: Paise };

/** Splits the invoice's value into what each certificate covers, and the rest. */
function partsOf(taxpayer: Taxpayer, invoice: TaxableInvoice, rules: TdsRules | null): Part[] {
  const { invoiceDate, bookedOn, taxableValuePaise } = invoice;
  const taxYear = taxYearOf(bookedOn);
  const whole = { taxYear, ratePercent: null, certificateNumber: null, valuePaise: taxableValuePaise };
  if (!rules) return [{ ...whole, kind: 'SMALL' }];

  const kind = taxableValuePaise > rules.singleOverPaise ? 'LARGE' : 'SMALL';
  const parts: Part[] = [];
  for (const certificate of taxpayer.certificates) {
    const { number: certificateNumber, ratePercent, limitPaise, from, to } = certificate;
    const valuePaise = Math.min(
      taxableValuePaise - valueOf(parts),
      limitPaise - usedOf(taxpayer, certificate),
    );
    if (from <= invoiceDate && invoiceDate <= to && valuePaise > 0)
      parts.push({ taxYear, kind, ratePercent, certificateNumber, valuePaise });
  }
  const yearPaise = taxableValuePaise + valueOf(lotsOf(taxpayer).filter((lot) => lot.taxYear === taxYear));
  const isTaxable = kind === 'LARGE' || yearPaise > rules.yearOverPaise;
  const ratePercent = isTaxable ? rateFor(taxpayer.pan, rules) : null;
  const valuePaise = taxableValuePaise - valueOf(parts);
  return valuePaise > 0 ? [...parts, { ...whole, kind, ratePercent, valuePaise }] : parts;
}

/** Each year's tax is rounded half up to the rupee once, so that the roundings of its invoices do not add up. */
function dueOn(lots: Lot[]): Paise {
  const rupeesOf = (ofYear: Lot[]): number => {
    let millionths = 0n;
    for (const { valuePaise, ratePercent } of ofYear)
      millionths += BigInt(valuePaise) * BigInt(Math.round((ratePercent ?? 0) * 100));
    return Number((millionths + 500_000n) / 1_000_000n);
  };
  return 100 * sum([...groupBy(lots, ({ taxYear }) => taxYear).values()].map(rupeesOf));
}

/** Gives the tax that is due and that no invoice carries yet. It is negative if they carry too much. */
export const shortOf = (taxpayer: Taxpayer): Paise =>
  dueOn(taxableLotsOf(taxpayer)) - sum(taxpayer.dealers.map(({ tdsPaise }) => tdsPaise));

/** Gives as much of the outstanding tax as an invoice with this total can bear, in whole rupees. */
function outstanding(taxpayer: Taxpayer, totalPaise: Paise): Pick<Deduction, 'tdsPaise' | 'taxedPaise'> {
  const short = Math.max(0, shortOf(taxpayer));
  const taxed = sum(taxpayer.dealers.map(({ taxedPaise }) => taxedPaise));
  const untaxed = Math.max(0, valueOf(taxableLotsOf(taxpayer)) - taxed);
  const most = Math.min(short, totalPaise);
  const tdsPaise = most - (most % 100);
  return { tdsPaise, taxedPaise: tdsPaise < short ? shareOf(untaxed, tdsPaise, short) : untaxed };
}

function reasonFor({ pan }: Taxpayer, certified: Part | undefined, isTaxable: boolean): Deduction['reason'] {
  if (!isTaxable) return 'BELOW_THRESHOLD';
  if (certified) return 'CERTIFICATE';
  return pan === null ? 'NO_PAN' : null;
}

export const withTaxAdded = (
  taxpayer: Taxpayer,
  dealerId: string,
  added: Pick<Deduction, 'tdsPaise' | 'taxedPaise'>,
): Taxpayer =>
  changeDealerTax(taxpayer, dealerId, ({ tdsPaise, taxedPaise }) => ({
    tdsPaise: tdsPaise + added.tdsPaise,
    taxedPaise: taxedPaise + added.taxedPaise,
  }));

/** Adds an invoice to its taxpayer, and works out its tax. Without rules it bears none, but it counts for its year. */
export function withhold(
  before: Taxpayer,
  dealerId: string,
  invoice: TaxableInvoice,
  rules: TdsRules | null,
): { taxpayer: Taxpayer; tds: Deduction | null; portions: Portion[] } {
  const parts = partsOf(before, invoice, rules);
  const portions: Portion[] = [];
  let taxpayer = before;
  for (const { valuePaise, ...terms } of parts) {
    const added = addValue(taxpayer, dealerId, terms, valuePaise);
    taxpayer = added.taxpayer;
    portions.push(added.portion);
  }
  if (!rules) return { taxpayer, tds: null, portions };

  const taxYear = taxYearOf(invoice.bookedOn);
  taxpayer = withThreshold(taxpayer, taxYear, rules);
  const { pan } = taxpayer;
  const amounts = outstanding(taxpayer, invoice.totalPaise);
  const rate = rateFor(pan, rules);
  const certified = parts.find(({ certificateNumber }) => certificateNumber !== null);
  const weighted = sum(parts.map(({ ratePercent, valuePaise }) => (ratePercent ?? rate) * valuePaise));
  const isTaxable =
    amounts.tdsPaise > 0 ||
    taxableLotsOf(taxpayer).some((lot) => lot.taxYear === taxYear && lot.kind === parts[0]?.kind);
  const tds = {
    pan,
    ...labelsFor(pan, rules),
    ...amounts,
    ratePercent: certified ? Number((weighted / valueOf(parts)).toFixed(4)) : rate,
    certificateNumber: certified?.certificateNumber ?? null,
    reason: reasonFor(taxpayer, certified, isTaxable),
  };
  return { taxpayer: withTaxAdded(taxpayer, dealerId, amounts), tds, portions };
}

/** Puts its tax on an invoice that has just been recorded, and on the event that tells of it. */
export function withTds(
  { claim, events }: SettlementResult,
  before: Taxpayer,
  rules: TdsRules | null,
): SettlementResult & { taxpayer: Taxpayer } {
  if (!claim.invoice) throw new Error('Tax is worked out only for an invoice');
  const { taxpayer, tds, portions } = withhold(before, claim.dealer.userId, claim.invoice, rules);
  const tdsAmountPaise = tds?.tdsPaise ?? 0;
  return {
    taxpayer,
    claim: { ...claim, invoice: { ...claim.invoice, tds, portions } },
    events: events.map((event) => ({ ...event, details: { ...event.details, tdsAmountPaise } })),
  };
}

/** Takes a voided invoice out of its taxpayer, with the tax that it carried. */
export const withoutInvoice = (
  taxpayer: Taxpayer,
  dealerId: string,
  { tds, portions }: Pick<Invoice, 'tds' | 'portions'>,
): Taxpayer =>
  changeDealerTax(taxpayer, dealerId, ({ lots, tdsPaise, taxedPaise }) => ({
    lots: lots.map((lot, position) => ({
      ...lot,
      valuePaise: lot.valuePaise - valueOf(portions?.filter((portion) => portion.lot === position) ?? []),
    })),
    tdsPaise: tdsPaise - (tds?.tdsPaise ?? 0),
    taxedPaise: taxedPaise - (tds?.taxedPaise ?? 0),
  }));
