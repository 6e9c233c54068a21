// A payment nets what its dealer owes: it settles its invoices in full, and sends that much less. Each netting is on
// one invoice, so it is given back exactly when that invoice's payment is reversed.
import { LIMITS } from '../limits.ts';
import {
  nettingsOf,
  standingInvoices,
  type Netting,
  type PaidInvoice,
  type Payment,
} from '../payments/payment.ts';
import { newEvent, type WorkflowEvent } from '../workflows/event.ts';
import { freeOf, outstandingOf, totalOf, withEntry, type Recovery } from './recovery.ts';

/** Nets the recoveries, in their order, against what the invoices leave after their TDS. */
export function withNettings(invoices: PaidInvoice[], recoveries: Recovery[]): PaidInvoice[] {
  const debts = recoveries
    .filter((recovery) => freeOf(recovery) > 0)
    .slice(0, LIMITS.recoveriesInPayment)
    .map((recovery) => ({ recovery, leftPaise: freeOf(recovery) }));
  return invoices.map((invoice) => {
    const nettings: Netting[] = [];
    for (const debt of debts) {
      const { recoveryId, recoveryNumber, requestId } = debt.recovery;
      const amountPaise = Math.min(debt.leftPaise, invoice.totalPaise - invoice.tdsPaise - totalOf(nettings));
      if (amountPaise <= 0) continue;
      nettings.push({ recoveryId, recoveryNumber, requestId, amountPaise });
      debt.leftPaise -= amountPaise;
    }
    return nettings.length > 0 ? { ...invoice, nettings } : invoice;
  });
}

/**
 * Brings a recovery into line with a payment that nets it, as that payment stands now. Doing so again changes nothing.
 * The events are for the trail of the recovery's own claim.
 */
export function followPayment(
  before: Recovery,
  payment: Payment,
): { recovery: Recovery; events: WorkflowEvent[] } {
  const { recoveryId, recoveryNumber } = before;
  const { paymentId, paymentNumber, status } = payment;
  const standing = totalOf(
    nettingsOf(standingInvoices(payment)).filter((each) => each.recoveryId === recoveryId),
  );
  const pendingNettings = [
    ...before.pendingNettings.filter((pending) => pending.paymentId !== paymentId),
    ...(status === 'PENDING' ? [{ paymentId, paymentNumber, amountPaise: standing }] : []),
  ];
  const nettedBefore = 0 - totalOf(before.entries.filter((entry) => entry.paymentId === paymentId));
  const change = (status === 'PAID' ? standing : 0) - nettedBefore;
  if (change === 0) return { recovery: { ...before, pendingNettings }, events: [] };

  const { date } = payment.entries.at(-1) ?? payment;
  const recovery = withEntry(
    { ...before, pendingNettings },
    {
      kind: change > 0 ? 'NETTING' : 'NETTING_UNDONE',
      date,
      amountPaise: -change,
      reference: paymentNumber,
      paymentId,
    },
  );
  const details = {
    recoveryId,
    recoveryNumber,
    paymentNumber,
    date,
    amountPaise: Math.abs(change),
    outstandingPaise: outstandingOf(recovery),
  };
  return {
    recovery,
    events: [newEvent(change > 0 ? 'RECOVERY_NETTED' : 'NETTING_UNDONE', null, { details })],
  };
}
