import { LIMITS } from '../../domain/limits.ts';
import type { ResultInput } from '../../domain/payments/results.ts';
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
import type { DateOrder } from '../tables/written-date.ts';

/** The words that banks use, and the codes of ISO 20022. Any other word is refused, never guessed at. */
const STATUSES = {
  PAID: /paid|success(ful)?|processed|completed|executed|credited|settled|acsc|accc/,
  FAILED: /failed|failure|rejected|returned|reversed|cancell?ed|bounced|unsuccessful|rjct/,
  PENDING: /pending|inprocess|inprogress|processing|initiated|pdng|acsp/,
};

export type ResultRow = Omit<ResultInput, 'path' | 'status'> & { status: keyof typeof STATUSES };

/** Banks hide all but the last digits of an account. A number that a spreadsheet has spoilt says nothing. */
const asLastDigits: ReadCell<string> = ({ text: written }) => /(?<![.+\d])\d{4,}$/.exec(written)?.[0];

/** The bank's report on a run has one payment a row. */
export const resultColumns = (order: DateOrder): Columns<ResultRow> => ({
  paymentId: required(
    column(
      asCode(text(LIMITS.codeLength)),
      'end to end id, payment number, payout id, payout number, customer reference, your reference',
    ),
  ),
  status: {
    ...required(
      column(
        asOneOf(STATUSES, 'must say paid, failed or pending'),
        'payment status, transaction status, result',
      ),
    ),
    holds: 'status',
  },
  reference: column(asCode(text(LIMITS.codeLength)), 'utr | bank reference, reference, transaction id'),
  date: column(asDate(order), 'value date, payment date, transaction date, paid on'),
  accountNumber: column(
    asLastDigits,
    'beneficiary account number, beneficiary account, credit account number, credit account',
  ),
  amount: amountColumn(
    'net amount, payment amount, transaction amount, paid amount, debit amount, instrument amount | value, debit, paid, net, payment, payout',
  ),
});
