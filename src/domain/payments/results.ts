import { addDays, type Day } from '../calendar/days.ts';
import { formatPaise, type Paise } from '../money.ts';
import { conflict, invalidFields, refuse, refuseIf, type FieldError } from '../refusal.ts';
import { latestStatusOf, type BankResult, type Payment } from './payment.ts';
import { checkRunStatus, type Run, type Signature } from './run.ts';

export interface ResultInput extends Pick<BankResult, 'status'> {
  /** The payment's id, with or without its hyphens, or its number. */
  paymentId: string;
  reference?: string | null;
  date?: Day | null;
  /** A bank's file may say what was sent, which must then be the net amount. */
  amount?: Paise;
  /** Names the entry in an error, such as `results.3` or `row 5`. */
  path: string;
}

/** ISO 20022 allows an id of 35 characters, and a UUID with its hyphens has 36. */
export const bankIdOf = (id: string): string => id.replaceAll('-', '');

const DAYS_AHEAD = 31;

/** Checks a result's date and amount against its payment. A mistyped date would book it in the wrong period. */
function errorsIn(
  { date, amount, path }: ResultInput,
  { netPaise, invoices }: Payment,
  run: Run,
  today: Day,
): FieldError[] {
  const [first = today] = [today, run.date, ...invoices.map(({ invoiceDate }) => invoiceDate)].sort();
  const last = addDays(run.date > today ? run.date : today, DAYS_AHEAD);
  return [
    (date ?? today) < first || (date ?? today) > last
      ? { path: `${path}.date`, message: `must be from ${first} to ${last}` }
      : [],
    (amount ?? netPaise) === netPaise
      ? []
      : { path: `${path}.amount`, message: `is not the payment's ${formatPaise(netPaise)}` },
  ].flat();
}

/**
 * Adds each result to its payment's `waitingResults`, and gives the payments that changed. A result that repeats a
 * payment's status is ignored, so a file can safely be sent twice. If any result is invalid, all are refused.
 */
export function queueResults(
  run: Run,
  payments: Payment[],
  results: ResultInput[],
  signature: Signature,
  today: Day,
): Payment[] {
  const byName = new Map(
    payments.flatMap((payment) =>
      [payment.paymentId, bankIdOf(payment.paymentId), payment.paymentNumber.toLowerCase()].map((name) => [
        name,
        payment,
      ]),
    ),
  );
  const named = results.map((result) => ({ result, payment: byName.get(result.paymentId.toLowerCase()) }));
  const errors = named.flatMap(({ result, payment }) =>
    payment
      ? errorsIn(result, payment, run, today)
      : { path: `${result.path}.paymentId`, message: 'is not a payment of this run' },
  );
  if (errors.length > 0) refuse(invalidFields(errors));
  refuseIf(checkRunStatus(run, 'APPROVED'));
  if (run.method !== 'BANK')
    refuse(conflict('WRONG_METHOD', 'A run of credit notes has no results. Void a note on its claim.'));

  const changed = new Map<string, Payment>();
  for (const { result, payment: stored } of named) {
    const payment = stored && (changed.get(stored.paymentId) ?? stored);
    if (!payment || latestStatusOf(payment) === result.status) continue;
    if (latestStatusOf(payment) === 'FAILED')
      refuse(
        conflict(
          'PAYMENT_FAILED',
          `${payment.paymentNumber} (${result.path}) has failed, and its claims are owed again. It cannot become paid.`,
        ),
      );
    const waiting = {
      ...signature,
      status: result.status,
      reference: result.reference ?? null,
      date: result.date ?? today,
    };
    changed.set(payment.paymentId, {
      ...payment,
      waitingResults: [...payment.waitingResults, waiting],
      needsStep: true,
    });
  }
  return [...changed.values()];
}
