import { settlementStateOf } from '../../domain/claims/claim.ts';
import { taxpayerKeysOfInvoice } from '../../domain/payments/prepare.ts';
import { barredSettlerIds, type ClaimState } from '../../domain/settlement/rights.ts';
import { facets } from '../requests/facets.ts';

/** Marks an unpaid claim that this user may not settle, by hand or in a run. */
export const barredFacet = (userId: string): string => `barred:${userId}`;

/** Marks a claim that was settled by hand, so that a run finds it among the taxpayer's invoices of the year. */
export const creditedFacets = (financialYear: string, taxpayerKeys: string[]): string[] =>
  facets(`credited:${financialYear}`, taxpayerKeys);

export function settlementFacetsOf(state: ClaimState): string[] {
  const { claim } = state;
  const { invoice, creditNote, dealer } = claim;
  if (invoice && creditNote && creditNote.paymentId === undefined)
    return creditedFacets(invoice.financialYear, taxpayerKeysOfInvoice(dealer.userId, invoice));
  return settlementStateOf(claim) === 'AWAITING_CREDIT_NOTE' ? barredSettlerIds(state).map(barredFacet) : [];
}
