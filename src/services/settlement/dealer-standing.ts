import { can } from '../../domain/access/permissions.ts';
import { settlementStateOf, type Claim } from '../../domain/claims/claim.ts';
import { sum, type Paise } from '../../domain/money.ts';
import type { DealerHold } from '../../domain/payments/dealer-hold.ts';
import { freeOf } from '../../domain/recoveries/recovery.ts';
import { holdOn } from '../../store/payments/dealer-holds.ts';
import { recoveriesOfDealers } from '../../store/recoveries/recoveries.ts';
import type { Call } from '../context.ts';

// What staff who have to do with paying must know of a dealer before they settle one of its claims.

export const isPayersConcern = ({ actor }: Call, claim: Claim | null): claim is Claim =>
  claim !== null &&
  settlementStateOf(claim) === 'AWAITING_CREDIT_NOTE' &&
  (can(actor, 'creditNotes.write') || can(actor, 'payments.read'));

export const holdAgainst = async (call: Call, claim: Claim | null): Promise<DealerHold | null> =>
  isPayersConcern(call, claim) ? holdOn(call.db, claim.dealer.userId) : null;

/** Gives what the claim's dealer owes from recoveries, and no pending payment nets. */
export const debtOfDealer = async ({ db }: Call, { dealer }: Claim): Promise<Paise> =>
  sum((await recoveriesOfDealers(db, [dealer.userId], ['OPEN'])).map(freeOf));
