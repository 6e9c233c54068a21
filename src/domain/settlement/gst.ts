import { unique } from '../lists.ts';
import { MAX_PAISE, shareOf, sum, type Paise } from '../money.ts';
import { findState, findWrittenState } from '../people/places.ts';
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

/**
 * Adds GST on top of an amount. Between two states it is all IGST. Within one state it is split into a central and
 * a state half, and the half is rounded rather than the whole, so that the two are equal.
 */
export function withGst(
  taxableValuePaise: Paise,
  ratePercent: number,
  { companyGstin, dealerGstin, dealerState }: Parties,
): GstAmounts {
  const dealerStateCode =
    dealerGstin?.slice(0, 2) ??
    findWrittenState(dealerState ?? '')?.gstCode ??
    refuse(
      conflict(
        'DEALER_STATE_UNKNOWN',
        'The dealer has neither a GSTIN nor an Indian state on record, so the kind of GST cannot be told.',
      ),
    );
  const inState = dealerStateCode === companyGstin.slice(0, 2);
  const basisPoints = Math.round(ratePercent * 100);
  const half = inState ? shareOf(taxableValuePaise, basisPoints, 20_000) : 0;
  const igstPaise = inState ? 0 : shareOf(taxableValuePaise, basisPoints, 10_000);
  const [sgstPaise, utgstPaise] = findState(dealerStateCode)?.leviesUtgst ? [0, half] : [half, 0];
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
