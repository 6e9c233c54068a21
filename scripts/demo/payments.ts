import { today } from '../../src/services/context.ts';
import { listPayments } from '../../src/services/payments/find.ts';
import { reportResults } from '../../src/services/payments/results.ts';
import { approveRun, createRun } from '../../src/services/payments/runs.ts';
import { PEOPLE } from './company.ts';
import type { Timeline } from './timeline.ts';

export interface Failure {
  dealerCode: string;
  failureReason: string;
}

/** The clerk makes a run of all that is unpaid, the approver approves it, and the clerk records the bank's answer. */
export function payMonth(timeline: Timeline, monthsAgo: number, failure?: Failure): void {
  let runId = '';
  timeline.add(timeline.on(monthsAgo, 24), async (as) => {
    const clerk = await as(PEOPLE['finance clerk']);
    ({ runId } = await createRun(clerk, { method: 'BANK', date: today(clerk) }));
    await approveRun(await as(PEOPLE['finance approver']), runId);
  });
  timeline.add(timeline.on(monthsAgo, 25), async (as) => {
    const clerk = await as(PEOPLE['finance clerk']);
    const { items } = await listPayments(clerk, runId, { limit: 100 });
    const results = items.map(({ paymentId, paymentNumber, dealer }) => ({
      paymentId,
      path: paymentNumber,
      ...(dealer.code === failure?.dealerCode
        ? { status: 'FAILED' as const, failureReason: failure.failureReason }
        : { status: 'PAID' as const, reference: `ZZZZN${paymentNumber.replace(/\D/g, '')}` }),
    }));
    await reportResults(clerk, runId, results);
  });
}
