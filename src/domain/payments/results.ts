import { addDays, dayOf, formatDay, type Day } from '../calendar/days.ts';
import { bookingDayOf, dayOfCorrection, lateBookingWarnings } from '../journal/booking-day.ts';
import { LIMITS } from '../limits.ts';
import { groupBy, unique } from '../lists.ts';
import { formatPaise, type Paise } from '../money.ts';
import type { Signature } from '../people/user.ts';
import {
  conflict,
  inRowOrder,
  invalid,
  invalidFields,
  refuse,
  refuseIf,
  refuseIfInvalid,
  type FieldError,
  type Refusal,
} from '../refusal.ts';
import { firstFew } from '../warnings.ts';
import { lastDigitsOf } from './payee.ts';
import { invoicesAfter, latestResultOf, type BankResult, type Payment } from './payment.ts';
import { checkRunStatus, type Run } from './run.ts';

export interface ResultInput extends Pick<BankResult, 'status'> {
  /** The payment's id, with or without its hyphens, or its number. */
  paymentId: string;
  reference?: string | null;
  date?: Day | null;
  /** A bank's file may say what was sent, which must then be the net amount. */
  amount?: Paise;
  /** A bank's file may say where it went: the account's number, or its last digits. */
  accountNumber?: string;
  failureReason?: string | null;
  /** Names the entry in an error, such as `results.3` or `row 5`. */
  path: string;
}

/** What a bank's file says of a payment. Pending covers all that is short of paid, such as "accepted". */
export type ResultRow = Omit<ResultInput, 'status'> & {
  status: ResultInput['status'] | 'PENDING';
  /** Set if the file names the payment only with all others, and a hold may have kept it from the bank. */
  wasHeld?: true;
};

/** ISO 20022 allows an id of 35 characters, and a UUID with its hyphens has 36. */
export const bankIdOf = (id: string): string => id.replaceAll('-', '');

const DAYS_AHEAD = 31;

/** A mistyped date would book a payment in the wrong period. Gives what is wrong with the date, or null. */
function dateError(date: Day, { invoices }: Payment, run: Run, today: Day): string | null {
  const [first = today] = [today, run.date, ...invoices.map(({ invoiceDate }) => invoiceDate)].sort();
  const last = addDays(run.date > today ? run.date : today, DAYS_AHEAD);
  return date < first || date > last ? `must be from ${formatDay(first)} to ${formatDay(last)}` : null;
}

function errorsIn(
  { status, date, amount, path }: ResultInput,
  payment: Payment,
  run: Run,
  today: Day,
): FieldError[] {
  const { netPaise } = payment;
  const message = dateError(date ?? today, payment, run, today);
  return [
    message === null ? [] : { path: `${path}.date`, message },
    (amount ?? netPaise) === netPaise || (amount === 0 && status === 'FAILED')
      ? []
      : { path: `${path}.amount`, message: `is not the payment's ${formatPaise(netPaise)}` },
  ].flat();
}

const described = ({ reference, date }: Pick<ResultInput, 'reference' | 'date'>): string =>
  [reference && `with the reference ${reference}`, date && `on ${formatDay(date)}`].filter(Boolean).join(' ');

const nameOf = ({ path }: ResultInput): string => (path.startsWith('row') ? path : 'the new result');

/** A result that repeats a payment's status changes nothing, so its sender is told if it says anything new. */
function repeatWarnings(result: ResultInput, payment: Payment): string[] {
  const known = latestResultOf(payment);
  // A payment that has failed keeps the date on which it was made, so only its reference can be compared.
  const isPaid = known.status === 'PAID';
  const isSame =
    (result.reference ?? known.reference) === known.reference &&
    (!isPaid || (result.date ?? known.date) === known.date);
  if (isSame) return [];
  const start = `${payment.paymentNumber} was already reported as`;
  return [
    isPaid
      ? `${start} paid ${described(known)}. That stands, although ${nameOf(result)} says ${described(result)}. If the bank paid twice, ask it for the money. If the first was mistyped, correct the payment.`
      : `${start} failed. That stands, and the reference in ${nameOf(result)} was not saved.`,
  ];
}

/** A result with another account is not refused, because a bank's file may name the one that the money came from. */
const otherAccountEndingIn = (
  { accountNumber: given }: ResultInput,
  { account }: Payment,
): string | undefined =>
  given === undefined || !account || account.accountNumber.endsWith(given.replace(/^0+/, ''))
    ? undefined
    : given.slice(-4);

export const otherAccountWarnings = (
  { paymentNumber, account }: Payment,
  ending: string | undefined,
): string[] =>
  account && ending
    ? [
        `${paymentNumber} was approved for the account ending in ${lastDigitsOf(account)}, but its result names one ending in ${ending}. Ask the bank where the money went.`,
      ]
    : [];

/** The bank may have had the payment before the hold, so its result is never refused. */
const heldWarnings = ({ wasHeld, paymentNumber }: Payment): string[] =>
  wasHeld
    ? [
        `${paymentNumber} now counts as paid, although its dealer was put on hold. Check that the bank made it.`,
      ]
    : [];

/** A payment's day may lie before its approval or an invoice, or in the future, but a typo is likelier. */
export function paymentDateWarnings(
  date: Day,
  payment: Payment,
  { approved }: Run,
  { today, zone }: Pick<Report, 'today' | 'zone'>,
): string[] {
  const approvedOn = approved ? dayOf(approved.at, zone) : date;
  const later = invoicesAfter(date, payment).map(
    ({ invoiceNumber, invoiceDate }) => `${invoiceNumber} of ${formatDay(invoiceDate)}`,
  );
  const { paymentNumber } = payment;
  return [
    date > today &&
      `${paymentNumber} counts as paid from now on, although its date, ${formatDay(date)}, is still to come.`,
    date < approvedOn &&
      `${paymentNumber} is paid on ${formatDay(date)}, before its run was approved on ${formatDay(approvedOn)}. Check the date, and that its day and month are not swapped.`,
    later.length > 0 &&
      `${paymentNumber} is paid on ${formatDay(date)}, before its invoice ${firstFew(later)}.`,
  ].filter((warning) => typeof warning === 'string');
}

/** A bank's reference belongs to one transfer. `others` are stored payments that may have one of these references. */
export function sharedReferenceWarnings(changed: Payment[], others: Payment[]): string[] {
  const changedIds = new Set(changed.map(({ paymentId }) => paymentId));
  const paid = [...changed, ...others.filter(({ paymentId }) => !changedIds.has(paymentId))].filter(
    (payment) => payment.method === 'BANK' && latestResultOf(payment).status === 'PAID',
  );
  return [...groupBy(paid, (payment) => latestResultOf(payment).reference?.toUpperCase())].flatMap(
    ([reference, same]) => {
      if (
        reference === undefined ||
        same.length < 2 ||
        !same.some(({ paymentId }) => changedIds.has(paymentId))
      )
        return [];
      const names = same.map(({ paymentNumber, dealer }) => `${paymentNumber} to ${dealer.code}`);
      return `The reference ${reference} is reported for ${same.length} payments: ${firstFew(names)}. Check that the bank made each of them.`;
    },
  );
}

/** A long reason is cut, because it must not stand in the way of its result. */
const keptReasonOf = ({ failureReason }: ResultInput): string =>
  Array.from(failureReason ?? '')
    .slice(0, LIMITS.failureReasonLength)
    .join('');

/** Says which of these payments have just been reported as failed, and why. Gives null if none has. */
export function failureNews(changed: Payment[], { by }: Signature): string | null {
  const failures = changed.flatMap(({ paymentNumber, dealer, netPaise, waitingResults }) => {
    const { status, failureReason } = waitingResults.at(-1) ?? {};
    const why = failureReason ? ` (${failureReason})` : '';
    return status === 'FAILED' ? `${paymentNumber} of ${formatPaise(netPaise)} to ${dealer.code}${why}` : [];
  });
  return failures.length === 0
    ? null
    : `${by.displayName} reported as failed: ${firstFew(failures)}. The claims are owed again.`;
}

export interface Report {
  results: ResultInput[];
  /** What is wrong with the rows of a file that could not be read into results. */
  errors?: FieldError[];
  signature: Signature;
  today: Day;
  zone: string;
  closedThrough: Day | null;
}

/** A result names its payment by id, with or without hyphens, or by number. */
export function paymentFinder(payments: Payment[]): (name: string) => Payment | undefined {
  const byName = new Map(
    payments.flatMap((payment) =>
      [payment.paymentId, bankIdOf(payment.paymentId), payment.paymentNumber.toLowerCase()].map((name) => [
        name,
        payment,
      ]),
    ),
  );
  return (name) => byName.get(name.toLowerCase());
}

export const notOfRun = ({ path }: Pick<ResultInput, 'path'>): FieldError => ({
  path: `${path}.paymentId`,
  message: 'is not a payment of this run',
});

/** Finds each result's payment. If any result is invalid, all are refused. */
function checkedResults(
  run: Run,
  payments: Payment[],
  { results, errors = [], today }: Report,
): [ResultInput, Payment][] {
  const paymentNamed = paymentFinder(payments);
  const found: [ResultInput, Payment][] = [];
  const allErrors = [...errors];
  for (const result of results) {
    const payment = paymentNamed(result.paymentId);
    if (payment) found.push([result, payment]);
    allErrors.push(...(payment ? errorsIn(result, payment, run, today) : [notOfRun(result)]));
  }
  refuseIfInvalid(inRowOrder(allErrors));
  refuseIf(checkRunStatus(run, 'APPROVED'));
  if (run.method !== 'BANK')
    refuse(conflict('WRONG_METHOD', 'A run of credit notes has no results. Void a note on its claim.'));
  return found;
}

/**
 * Adds each result to its payment's `waitingResults`, and gives the payments that changed. A result that repeats a
 * payment's status is ignored, so a file can safely be sent twice.
 */
export function queueResults(
  run: Run,
  payments: Payment[],
  report: Report,
): { changed: Payment[]; warnings: string[] } {
  const changed = new Map<string, Payment>();
  const warnings: string[] = [];
  const conflicts: FieldError[] = [];
  for (const [result, stored] of checkedResults(run, payments, report)) {
    const payment = changed.get(stored.paymentId) ?? stored;
    const { paymentId, paymentNumber, waitingResults } = payment;
    const { status, path } = result;
    const known = latestResultOf(payment);
    if (known.status === status) warnings.push(...repeatWarnings(result, payment));
    else if (known.status === 'FAILED')
      conflicts.push({
        path: `${path}.status`,
        message: `${paymentNumber} has failed, and its claims are owed again. It cannot become paid.`,
      });
    else {
      const given = result.date ?? report.today;
      const date = known.status === 'PAID' ? dayOfCorrection(given, report.today) : given;
      const bookedOn = bookingDayOf(date, report.closedThrough);
      const otherAccountEnding = status === 'PAID' ? otherAccountEndingIn(result, payment) : undefined;
      const failureReason = status === 'FAILED' && keptReasonOf(result);
      const waiting = {
        ...report.signature,
        status,
        reference: result.reference ?? null,
        date,
        ...(otherAccountEnding && { otherAccountEnding }),
        ...(failureReason && { failureReason }),
      };
      changed.set(paymentId, { ...payment, waitingResults: [...waitingResults, waiting], needsStep: true });
      if (status === 'PAID')
        warnings.push(
          ...paymentDateWarnings(date, payment, run, report),
          ...otherAccountWarnings(payment, otherAccountEnding),
          ...heldWarnings(payment),
          ...lateBookingWarnings('what was paid then', date, bookedOn),
        );
      if (known.status === 'PAID')
        warnings.push(
          `${paymentNumber} had been paid, and its return is booked on ${formatDay(bookedOn)}. Its claims are owed again, but flagged, and someone other than you must settle them.`,
        );
    }
  }
  if (conflicts.length > 0) refuse({ ...invalidFields(conflicts, 'PAYMENT_FAILED'), kind: 'CONFLICT' });
  return { changed: [...changed.values()], warnings: unique(warnings) };
}

/** Says why the result of a payment cannot be corrected to this date. */
export function whyCannotCorrect(payment: Payment, date: Day, run: Run, today: Day): Refusal | null {
  const { method, status, needsStep, entries } = payment;
  const problem = date === payment.date ? null : dateError(date, payment, run, today);
  if (problem !== null) return invalid('date', problem);
  if (method !== 'BANK')
    return conflict('WRONG_METHOD', 'A credit note cannot be corrected. Void it on its claim.');
  if (needsStep)
    return conflict('RUN_BUSY', "This payment's result is still being recorded. Try again in a moment.");
  if (status !== 'PAID')
    return conflict('WRONG_STATUS', 'Only a payment that has been paid can be corrected.');
  return entries.length > LIMITS.paymentCorrections
    ? conflict('LIMIT_REACHED', `A payment can be corrected at most ${LIMITS.paymentCorrections} times.`)
    : null;
}
