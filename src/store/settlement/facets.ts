import { settlementStateOf } from '../../domain/claims/claim.ts';
import { taxpayerKeysOfInvoice } from '../../domain/payments/prepare.ts';
import { barredSettlerIds, type ClaimState } from '../../domain/settlement/rights.ts';
import { facets } from '../requests/facets.ts';

/** An unpaid claim has this facet for each user who may not settle it, by hand or in a run. */
export const barredFacet = (userId: string): string => `barred:${userId}`;

/**
 * A claim that was settled by hand has these facets. It is in no payment, but a run must still find it to add up the
 * taxpayer's invoices of the year for TDS.
 */
export const creditedFacets = (financialYear: string, taxpayerKeys: string[]): string[] =>
  facets(`credited:${financialYear}`, taxpayerKeys);

export function settlementFacetsOf(state: ClaimState): string[] {
  const { claim } = state;
  const { invoice, creditNote, dealer } = claim;
  if (invoice && creditNote && creditNote.paymentId === undefined)
    return creditedFacets(invoice.financialYear, taxpayerKeysOfInvoice(dealer.userId, invoice));
  return settlementStateOf(claim) === 'AWAITING_CREDIT_NOTE' ? barredSettlerIds(state).map(barredFacet) : [];
}
