// Not every row of a bank's answer is a result. This sets aside those that must change nothing.
import { latestResultOf, type Payment } from '../payments/payment.ts';
import { notOfRun, paymentFinder, type ResultInput, type ResultRow } from '../payments/results.ts';
import type { FieldError } from '../refusal.ts';

function pendingWarning({ path, wasHeld }: ResultRow, payment: Payment): string {
  const { status } = latestResultOf(payment);
  if (status !== 'PENDING')
    return `${payment.paymentNumber} is pending in ${path}, but was already reported as ${status.toLowerCase()}. That stands. The file may be an older one.`;
  return wasHeld
    ? `The payment in ${path} is to a dealer who was put on hold, so it may not have gone to the bank. Report its own result.`
    : `The payment in ${path} is still pending at the bank. It may be accepted, but it is not paid, so nothing changes.`;
}

/** The bank may well pay the first copy of a file that it got twice. If the payment were failed, it would be paid again. */
const rejectsDuplicate = ({ status, failureReason }: ResultRow): boolean =>
  status === 'FAILED' &&
  /duplicat|already (been )?(exist|paid|processed|received|uploaded|used)/i.test(failureReason ?? '');

const duplicateWarning = ({ path }: ResultRow, { paymentNumber }: Payment): string =>
  `The bank rejects ${paymentNumber} as a duplicate in ${path}, so it may have paid an earlier copy. That changes nothing here. If no copy was paid, mark the payment as failed by hand.`;

export interface SortedAnswer {
  results: ResultInput[];
  errors: FieldError[];
  duplicateWarnings: string[];
  pendingWarnings: string[];
}

export function sortAnswer(rows: ResultRow[], payments: Payment[]): SortedAnswer {
  const paymentNamed = paymentFinder(payments);
  const lastFailures = new Map(
    rows.flatMap((row, position) =>
      row.status === 'FAILED' && !rejectsDuplicate(row)
        ? [[paymentNamed(row.paymentId), position] as const]
        : [],
    ),
  );
  const sorted: SortedAnswer = { results: [], errors: [], duplicateWarnings: [], pendingWarnings: [] };
  for (const [position, row] of rows.entries()) {
    const { status, date } = row;
    const payment = paymentNamed(row.paymentId);
    if (!payment) {
      sorted.errors.push(notOfRun(row));
      continue;
    }
    const hasFailed = latestResultOf(payment).status === 'FAILED';
    // A file that lists a payment and then its return can be loaded again.
    if (status === 'PAID' && hasFailed && position < (lastFailures.get(payment) ?? -1)) continue;
    if (status === 'PENDING') sorted.pendingWarnings.push(pendingWarning(row, payment));
    else if (rejectsDuplicate(row) && !hasFailed)
      sorted.duplicateWarnings.push(duplicateWarning(row, payment));
    else sorted.results.push({ ...row, status, date: date?.slice(0, 10) });
  }
  return sorted;
}
