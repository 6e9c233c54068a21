import { settlementStateOf } from '../../domain/claims/claim.ts';
import { barredSettlerIds, type ClaimState } from '../../domain/settlement/rights.ts';

/** An unpaid claim has this facet for each user who may not settle it, by hand or in a run. */
export const barredFacet = (userId: string): string => `barred:${userId}`;

export const settlementFacetsOf = (state: ClaimState): string[] =>
  settlementStateOf(state.claim) === 'AWAITING_CREDIT_NOTE' ? barredSettlerIds(state).map(barredFacet) : [];
