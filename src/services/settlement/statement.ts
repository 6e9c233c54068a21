import { isLimited, needsAllRegions } from '../../domain/access/reach.ts';
import { assertDayRange, spanOf, type DayRange } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { sum } from '../../domain/money.ts';
import { claimIdsNamedBy } from '../../domain/payments/payment.ts';
import { outstandingOf } from '../../domain/recoveries/recovery.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import { paymentsOf, recoveryLinesOf, type Statement } from '../../domain/settlement/statement.ts';
import { findAllocations } from '../../store/budgets/budgets.ts';
import { hasClaimOutside } from '../../store/claims/load.ts';
import { inTransaction } from '../../store/database/db.ts';
import { paymentsMadeTo } from '../../store/payments/payments.ts';
import { recoveriesOfDealers } from '../../store/recoveries/recoveries.ts';
import { claimsOpenedIn, isOwedOutside, claimsCreditedIn, owedTo } from '../../store/settlement/statement.ts';
import { budgetsInReach } from '../budgets/reach.ts';
import { today, type Call } from '../context.ts';
import { dealerOrRefuse } from '../people/named.ts';

/** Reads everything from one snapshot, so that the parts agree with each other. */
export async function readStatement(call: Call, dealerCode: string, range: DayRange): Promise<Statement> {
  const { db, config, actor } = call;
  assertDayRange(range);
  const dealer = await dealerOrRefuse(call, dealerCode, 'payments.read');
  return inTransaction(db, async (session) => {
    const claims = await claimsOpenedIn(db, dealer.userId, spanOf(range, config.TIME_ZONE), config, session);
    const paid = await claimsCreditedIn(db, dealer.userId, range, session);
    const payments = await paymentsMadeTo(db, dealer.userId, range, session);
    const approved = await recoveriesOfDealers(db, [dealer.userId], ['OPEN', 'CLOSED'], session);
    const open = approved.filter(({ status }) => status === 'OPEN');
    const recoveries = recoveryLinesOf(approved, range);
    if (Math.max(claims.length, paid.length, payments.length, recoveries.length) > LIMITS.statementRows)
      refuse(
        invalid(
          'from',
          `gives more than ${LIMITS.statementRows} claims; choose a shorter period`,
          'TOO_MANY_ROWS',
        ),
      );
    // A statement that left out some of the dealer's claims would disagree with the dealer's own.
    const requestIds = [
      ...[...claims, ...paid, ...recoveries, ...open].map(({ requestId }) => requestId),
      ...payments.flatMap(claimIdsNamedBy),
    ];
    if (
      isLimited(actor) &&
      ((await hasClaimOutside(db, requestIds, actor.regions, session)) ||
        (await isOwedOutside(db, dealer.userId, actor.regions, session)))
    )
      refuse(
        needsAllRegions(
          'read a statement that holds claims from before the dealer changed region. A later period can be read once those are paid',
        ),
      );
    return {
      ...(await owedTo(db, dealer.userId, session)),
      dealer,
      from: range.from ?? null,
      to: range.to ?? null,
      asOf: today(call),
      allocations: await budgetsInReach(
        call,
        await findAllocations(db, [dealer.userId], undefined, session),
        session,
      ),
      claims,
      recoveries,
      toRecoverPaise: sum(open.map(outstandingOf)),
      payments: paymentsOf(paid, payments, range, config.TIME_ZONE),
    };
  });
}
