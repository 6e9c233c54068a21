import { DAY_MS, formatDay } from '../calendar/days.ts';
import { formatPaise, sum } from '../money.ts';
import { isInDraft, type Payment } from '../payments/payment.ts';
import { freeOf, standingRepayments, type Recovery } from './recovery.ts';

/** A repayment rests on one person's word. For this long, whoever approves a payment to the dealer is shown it. */
const REPAYMENT_CAUTION_DAYS = 45;

/** Says why a draft may pay its dealer more than it should. `recoveries` are the dealer's. */
export function recoveryCautions(payment: Payment, recoveries: Recovery[], now: Date): string[] {
  if (!isInDraft(payment) || payment.netPaise === 0) return [];
  const free = sum(recoveries.map(freeOf));
  const unnetted = `The dealer owes ${formatPaise(free)} from recoveries that this payment does not net. A run that is made now would.`;
  const asked = recoveries
    .filter(({ status }) => status === 'REQUESTED')
    .map(
      ({ recoveryNumber, asked: { amountPaise } }) =>
        `The recovery ${recoveryNumber} of ${formatPaise(amountPaise)} waits for approval, so this payment does not net it.`,
    );
  const repaid = recoveries.flatMap((recovery) =>
    standingRepayments(recovery).flatMap(({ recorded, amountPaise, date, reference }) =>
      recorded && now.getTime() - recorded.at.getTime() < REPAYMENT_CAUTION_DAYS * DAY_MS
        ? `${recorded.by.displayName} recorded that the dealer repaid ${formatPaise(-amountPaise)} of ${recovery.recoveryNumber} on ${formatDay(date)} (${reference ?? ''}), so that is not netted.`
        : [],
    ),
  );
  return [...(free > 0 ? [unnetted] : []), ...asked, ...repaid];
}
