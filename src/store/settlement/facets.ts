import { settlementStateOf } from '../../domain/claims/claim.ts';
import { taxpayerKeysOfInvoice } from '../../domain/payments/prepare.ts';
import { isInRun } from '../../domain/settlement/documents.ts';
import { barredSettlerIds, type ClaimState } from '../../domain/settlement/rights.ts';
import { facets } from '../facets.ts';

/** Marks an unpaid claim that this user may not settle: in this run, or by hand if the run is null. */
export const barredFacet = (runId: string | null, userId: string): string =>
  `barred:${runId ?? 'hand'}:${userId}`;

/** Marks a claim that was settled by hand, so that a run finds it among the taxpayer's invoices of the year. */
export const creditedFacets = (financialYear: string, taxpayerKeys: string[]): string[] =>
  facets(`credited:${financialYear}`, taxpayerKeys);

export function settlementFacetsOf(state: ClaimState): string[] {
  const { claim } = state;
  const { invoice, creditNote, payment, dealer } = claim;
  if (invoice && creditNote && creditNote.paymentId === undefined)
    return creditedFacets(invoice.financialYear, taxpayerKeysOfInvoice(dealer.userId, invoice));
  if (settlementStateOf(claim) !== 'AWAITING_CREDIT_NOTE') return [];
  const runId = payment && isInRun(claim) ? payment.runId : null;
  return barredSettlerIds(state).map((userId) => barredFacet(runId, userId));
}
