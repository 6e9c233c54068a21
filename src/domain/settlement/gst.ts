import { formatDay, type Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import { unique } from '../lists.ts';
import { MAX_PAISE, shareOf, sum, type Paise } from '../money.ts';
import { findState, findWrittenState } from '../people/places.ts';
import type { User } from '../people/user.ts';
import { conflict, invalid, refuse } from '../refusal.ts';
import type { GstAmounts, Invoice, InvoiceLine } from './documents.ts';

/** What GST law allows as the number of an invoice or a credit note. */
export const GST_NUMBER = {
  pattern: /^(?=.*[A-Za-z0-9])[A-Za-z0-9/-]{1,16}$/,
  description: 'at most 16 letters, digits, - or /, with at least one letter or digit',
};

export interface Parties {
  companyGstin: string;
  dealerGstin: string | null;
  dealerState: string | null;
}

export const GST_KINDS = ['IGST', 'CGST_SGST', 'CGST_UTGST'] as const;
export type GstKind = (typeof GST_KINDS)[number];

export const partiesFor = (claim: Claim, dealer: User, companyGstin: string): Parties => ({
  companyGstin,
  dealerGstin: dealer.gstin,
  dealerState: claim.dealer.state ?? dealer.state,
});

/** The law lets neither of these dealers collect GST. Gives null for any other, and if the registration is not known. */
export function whyChargesNoGst({ gstRegistration }: User): string | null {
  if (gstRegistration === 'COMPOSITION') return 'a dealer under the composition scheme may not charge GST';
  return gstRegistration === 'UNREGISTERED' ? 'a dealer who is not registered may not charge GST' : null;
}

const REPLACED = { rates: [12, 28], since: '2025-09-22' };

/** A few supplies kept the older rates, so those are suspect but not certainly wrong. */
export const rateWarnings = (rates: number[], invoiceDate: Day): string[] =>
  REPLACED.rates
    .filter((rate) => rates.includes(rate) && invoiceDate >= REPLACED.since)
    .map(
      (rate) =>
        `GST at ${rate}% ended for most supplies on ${formatDay(REPLACED.since)}. If the rate is wrong, void the invoice and enter it again.`,
    );

export const ratesOf = (invoice: Invoice): number[] =>
  unique((invoice.lines ?? [invoice]).map(({ gstRate }) => gstRate ?? 0));

/** Gives the GST code of the dealer's state, or null if it has neither a GSTIN nor an Indian state. */
export const stateCodeOf = ({ dealerGstin, dealerState }: Parties): string | null =>
  dealerGstin?.slice(0, 2) ?? findWrittenState(dealerState ?? '')?.gstCode ?? null;

/** Gives null if the dealer's state is not known. */
export function gstKindOf(parties: Parties): GstKind | null {
  const stateCode = stateCodeOf(parties);
  if (stateCode === null) return null;
  if (stateCode !== parties.companyGstin.slice(0, 2)) return 'IGST';
  return findState(stateCode)?.leviesUtgst ? 'CGST_UTGST' : 'CGST_SGST';
}

/**
 * Adds GST on top of an amount. Between two states it is all IGST. Within one state it is split into a central and
 * a state half, and the half is rounded rather than the whole, so that the two are equal.
 */
export function withGst(taxableValuePaise: Paise, ratePercent: number, parties: Parties): GstAmounts {
  const kind =
    gstKindOf(parties) ??
    refuse(
      conflict(
        'DEALER_STATE_UNKNOWN',
        'The dealer has neither a GSTIN nor an Indian state on record, so the kind of GST cannot be told.',
      ),
    );
  const basisPoints = Math.round(ratePercent * 100);
  const half = kind === 'IGST' ? 0 : shareOf(taxableValuePaise, basisPoints, 20_000);
  const igstPaise = kind === 'IGST' ? shareOf(taxableValuePaise, basisPoints, 10_000) : 0;
  const [sgstPaise, utgstPaise] = kind === 'CGST_UTGST' ? [0, half] : [half, 0];
  const totalPaise = taxableValuePaise + 2 * half + igstPaise;

  return { taxableValuePaise, cgstPaise: half, sgstPaise, utgstPaise, igstPaise, totalPaise };
}

export const withoutGst = (taxableValuePaise: Paise): GstAmounts => ({
  taxableValuePaise,
  cgstPaise: 0,
  sgstPaise: 0,
  utgstPaise: 0,
  igstPaise: 0,
  totalPaise: taxableValuePaise,
});

/** Each line's tax is already rounded, so the totals are plain sums. */
export function totalOfLines(lines: InvoiceLine[], roundOffPaise: Paise): Pick<Invoice, keyof InvoiceLine> {
  const total = (figure: keyof GstAmounts): Paise => sum(lines.map((line) => line[figure]));
  const totalPaise = total('totalPaise') + roundOffPaise;
  if (totalPaise <= 0) refuse(invalid('roundOff', 'must leave something to pay'));
  if (totalPaise > MAX_PAISE)
    refuse(conflict('LIMIT_REACHED', 'With GST, the invoice would pass the largest amount.'));
  const [gstRate = null, otherRate] = unique(lines.map((line) => line.gstRate));
  return {
    gstRate: otherRate === undefined ? gstRate : null,
    taxableValuePaise: total('taxableValuePaise'),
    cgstPaise: total('cgstPaise'),
    sgstPaise: total('sgstPaise'),
    utgstPaise: total('utgstPaise'),
    igstPaise: total('igstPaise'),
    totalPaise,
  };
}
