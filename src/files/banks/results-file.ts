import { statusKeyOf, type ResultLayout } from '../../domain/banks/layout.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { ResultRow } from '../../domain/payments/results.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { text } from '../../platform/shapes/fields.ts';
import {
  amountColumn,
  asCode,
  asOneOf,
  column,
  required,
  type Columns,
  type ReadCell,
} from '../tables/columns.ts';
import { asDate } from '../tables/date-column.ts';
import type { CheckedRows } from '../tables/rows.ts';
import { ColumnsInDoubt } from '../tables/table-error.ts';
import { saysFailure } from '../tables/unused-columns.ts';
import type { DateOrder } from '../tables/written-date.ts';

/** The words that banks use, and the codes of ISO 20022. Any other word is refused, never guessed at. */
const STATUSES = {
  PAID: /paid|success(ful)?|processed|completed|executed|credited|settled|acsc|accc/,
  FAILED: /failed|failure|rejected|returned|reversed|cancell?ed|bounced|unsuccessful|rjct|canc/,
  PENDING:
    /pending|inprocess|inprogress|processing|initiated|accepted|received|pdng|rcvd|actc|accp|acsp|acwc/,
};

export type ResultCells = Omit<ResultRow, 'path' | 'wasHeld'>;

/** A layout's words take the place of the usual ones, because "processed" need not mean paid at every bank. */
function asStatus(words: ResultLayout['statuses'] | undefined): ReadCell<ResultRow['status']> {
  if (!words) return asOneOf(STATUSES, 'must say paid, failed or pending');
  const anyOf = (some: string[]): RegExp => new RegExp(some.map(statusKeyOf).join('|') || '(?!)');
  return asOneOf(
    { PAID: anyOf(words.paid), FAILED: anyOf(words.failed), PENDING: anyOf(words.pending) },
    `must be one of ${Object.values(words).flat().join(', ')}`,
  );
}

const asReason: ReadCell<string> = ({ text: written }) =>
  normalizeSpaces(written.toWellFormed().replace(/\p{Cc}/gu, ' ')) || undefined;

/** Banks hide all but the last digits of an account. A number that a spreadsheet has spoilt says nothing. */
const asLastDigits: ReadCell<string> = ({ text: written }) => /(?<![.+\d])\d{4,}$/.exec(written)?.[0];

/** The bank's report on a run has one payment a row. */
export const resultColumns = (
  order: DateOrder,
  statusWords?: ResultLayout['statuses'],
): Columns<ResultCells> => ({
  paymentId: required(
    column(
      asCode(text(LIMITS.codeLength)),
      'end to end id, payment number, payout id, payout number, customer reference, your reference | payment',
    ),
  ),
  status: {
    ...required(column(asStatus(statusWords), 'payment status, transaction status, result')),
    holds: 'status',
  },
  reference: column(asCode(text(LIMITS.codeLength)), 'utr | bank reference, reference, transaction id'),
  date: column(asDate(order), 'value date, payment date, transaction date, paid on'),
  accountNumber: column(
    asLastDigits,
    'beneficiary account number, beneficiary account, credit account number, credit account',
  ),
  failureReason: {
    ...column(asReason, 'rejection reason, reject reason, return reason, reason for failure | reason'),
    takesLeftOver: true,
  },
  amount: amountColumn(
    'net amount, payment amount, transaction amount, paid amount, debit amount, instrument amount | value, debit, paid, net, payment, payout',
  ),
});

/** A row that says "paid" beside "Account closed" may be a payment that came back, so it is not taken as paid. */
export function assertNoPaidFailure({ rows, columns }: CheckedRows<Partial<ResultCells>>): void {
  const [header = ''] = Object.entries(columns.used).find(([, field]) => field === 'failureReason') ?? [];
  for (const {
    row,
    values: { status, failureReason },
  } of rows)
    if (status === 'PAID' && failureReason && saysFailure(header, failureReason))
      throw new ColumnsInDoubt(
        `The column "${header}" says "${failureReason.slice(0, 40)}" in row ${row}, whose status is paid. Correct the row, or say that the column is to be ignored.`,
        columns,
      );
}
