import type { Claim } from '../claims/claim.ts';
import { unique } from '../lists.ts';
import { MAX_PAISE, shareOf, sum, type Paise } from '../money.ts';
import { findState, findWrittenState } from '../people/places.ts';
import type { User } from '../people/user.ts';
import { conflict, refuse } from '../refusal.ts';
import type { GstAmounts, Invoice, InvoiceLine } from './documents.ts';

/** What GST law allows as the number of an invoice or a credit note. */
export const GST_NUMBER = {
  pattern: /^[A-Za-z0-9/-]{1,16}$/,
  description: 'at most 16 letters, digits, - or /',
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

/** Gives null if the dealer has neither a GSTIN nor an Indian state. */
export function gstKindOf({ companyGstin, dealerGstin, dealerState }: Parties): GstKind | null {
  const stateCode = dealerGstin?.slice(0, 2) ?? findWrittenState(dealerState ?? '')?.gstCode;
  if (stateCode === undefined) return null;
  if (stateCode !== companyGstin.slice(0, 2)) return 'IGST';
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

/** Each line's tax is already rounded, so the totals are plain sums. */
export function totalOfLines(lines: InvoiceLine[]): Pick<Invoice, keyof InvoiceLine> {
  const total = (figure: keyof GstAmounts): Paise => sum(lines.map((line) => line[figure]));
  if (total('totalPaise') > MAX_PAISE)
    refuse(conflict('LIMIT_REACHED', 'With GST, the invoice would pass the largest amount.'));
  const [gstRate = null, otherRate] = unique(lines.map((line) => line.gstRate));
  return {
    gstRate: otherRate === undefined ? gstRate : null,
    taxableValuePaise: total('taxableValuePaise'),
    cgstPaise: total('cgstPaise'),
    sgstPaise: total('sgstPaise'),
    utgstPaise: total('utgstPaise'),
    igstPaise: total('igstPaise'),
    totalPaise: total('totalPaise'),
  };
}
