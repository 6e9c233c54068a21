import { LIMITS } from '../../domain/limits.ts';
import type { ResultInput } from '../../domain/payments/results.ts';
import { text } from '../../platform/shapes/fields.ts';
import { asAmount, asCode, asOneOf, column, required, type Columns } from '../tables/columns.ts';
import { asDate } from '../tables/date-column.ts';
import type { DateOrder } from '../tables/written-date.ts';

/** The words that banks use, and the codes of ISO 20022. Any other word is refused, never guessed at. */
const STATUSES = {
  PAID: /paid|success(ful)?|processed|completed|executed|credited|settled|acsc|accc/,
  FAILED: /failed|failure|rejected|returned|reversed|cancell?ed|bounced|unsuccessful|rjct/,
  PENDING: /pending|inprocess|inprogress|processing|initiated|pdng|acsp/,
};

export type ResultRow = Omit<ResultInput, 'path' | 'status'> & { status: keyof typeof STATUSES };

/** The bank's report on a run has one payment a row. */
export const resultColumns = (order: DateOrder): Columns<ResultRow> => ({
  paymentId: required(
    column(
      asCode(text(LIMITS.codeLength)),
      'end to end id, payment number, customer reference, your reference',
    ),
  ),
  status: required(
    column(
      asOneOf(STATUSES, 'must say paid, failed or pending'),
      'payment status, transaction status, result',
    ),
  ),
  reference: column(asCode(text(LIMITS.codeLength)), 'utr | bank reference, reference, transaction id'),
  date: column(asDate(order), 'value date, payment date, transaction date, paid on'),
  amount: column(asAmount, 'net amount, payment amount, transaction amount'),
});
