import { describeHold, type DealerHold } from './dealer-hold.ts';
import type { HeldClaim } from './holds.ts';
import type { Payment } from './payment.ts';
import { onCancelled, type PaymentChange } from './progress.ts';
import type { Run } from './run.ts';

/**
 * Takes the payment of a dealer who is put on hold out of its run, which then lists its claims as held. The payment
 * must not be approved yet. The run may be, because it has no bank file until its approval has reached every payment.
 */
export function takeOut(
  run: Run,
  payment: Payment,
  hold: DealerHold,
): { run: Run; change: PaymentChange; held: HeldClaim[] } {
  const { invoices, dealer } = payment;
  return {
    run: {
      ...run,
      claims: run.claims - invoices.length,
      held: run.held + invoices.length,
      payments: run.payments - 1,
      takenOut: (run.takenOut ?? 0) + 1,
      grossPaise: run.grossPaise - payment.grossPaise,
      tdsPaise: run.tdsPaise - payment.tdsPaise,
      recoveredPaise: (run.recoveredPaise ?? 0) - (payment.recoveredPaise ?? 0),
      netPaise: run.netPaise - payment.netPaise,
    },
    change: onCancelled(payment, { ...hold, reason: 'The dealer was put on hold.' }),
    held: invoices.map(({ requestId, requestNumber }) => ({
      runId: run.runId,
      requestId,
      requestNumber,
      dealerCode: dealer.code,
      holds: [{ reason: 'ON_HOLD', message: describeHold(hold) }],
    })),
  };
}
