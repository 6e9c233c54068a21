import { appendTo, unique } from '../../domain/lists.ts';
import { nettingsOf, type Payment } from '../../domain/payments/payment.ts';
import { followPayment } from '../../domain/recoveries/netting.ts';
import type { WorkflowEvent } from '../../domain/workflows/event.ts';
import type { Tx } from '../../store/database/db.ts';
import { findRecoveries, saveRecovery } from '../../store/recoveries/recoveries.ts';
import { loadClaims } from '../../store/requests/load.ts';
import { pendingWriteOf } from '../../store/requests/pending-write.ts';
import { applyWrites } from '../../store/requests/write.ts';
import type { AppContext } from '../context.ts';

const recoveryIdsOf = ({ invoices }: Payment): string[] =>
  nettingsOf(invoices).map(({ recoveryId }) => recoveryId);

/**
 * Carries changed payments to the recoveries that they net. Call it after the payments' own claims are saved, because a
 * recovery's claim may be one of them.
 */
export async function followPayments(
  { db, now }: AppContext,
  payments: Payment[],
  session: Tx,
): Promise<void> {
  const events = new Map<string, WorkflowEvent[]>();
  for (let recovery of await findRecoveries(db, unique(payments.flatMap(recoveryIdsOf)), session)) {
    for (const payment of payments) {
      if (!recoveryIdsOf(payment).includes(recovery.recoveryId)) continue;
      const followed = followPayment(recovery, payment);
      for (const event of followed.events) appendTo(events, recovery.requestId, event);
      ({ recovery } = followed);
    }
    await saveRecovery(db, recovery, session);
  }
  if (events.size === 0) return;
  const writes = (await loadClaims(db, [...events.keys()], session)).map((request) =>
    pendingWriteOf(request, { request, events: events.get(request.workflow.requestId) ?? [] }, now()),
  );
  await applyWrites(db, writes, session);
}
