import { LIMITS } from '../domain/limits.ts';
import type { ResultInput } from '../domain/payments/results.ts';
import { text } from '../platform/shapes/fields.ts';
import { InvalidValue, refined } from '../platform/shapes/shape.ts';
import { column, type Column } from './check-rows.ts';
import { readUploadedRows } from './uploaded-rows.ts';
import { writtenAmount } from './written-amount.ts';
import { writtenDay } from './written-day.ts';

/** The words that banks use, and the codes of ISO 20022. Any other word is refused, never guessed at. */
const STATUS_WORDS = {
  PAID: 'paid success successful processed completed executed credited settled acsc accc',
  FAILED: 'failed failure rejected returned reversed cancelled bounced unsuccessful rjct',
  PENDING: 'pending inprocess inprogress processing initiated pdng acsp',
};

const status = refined(text(LIMITS.nameLength), (given) => {
  const word = given.toLowerCase().replace(/[^a-z]/g, '');
  const [known] = Object.entries(STATUS_WORDS).find(([, words]) => words.split(' ').includes(word)) ?? [];
  return known ?? new InvalidValue('must say paid, failed or pending');
});

const short = text(LIMITS.codeLength);

const COLUMNS = {
  paymentId: {
    ...column(
      short,
      'paymentid endtoendid paymentnumber paymentno customerreference customerreferenceno customerrefno yourreference',
    ),
    isRequired: true,
  },
  status: { ...column(status, 'status paymentstatus transactionstatus txnstatus result'), isRequired: true },
  reference: column(
    short,
    'utr utrno utrnumber bankreference bankreferenceno bankrefno reference referenceno transactionid',
  ),
  date: {
    ...column(writtenDay, 'valuedate paymentdate transactiondate txndate date paidon'),
    takesDates: true,
  },
  amount: column(writtenAmount, 'amount netamount paymentamount transactionamount amountinr amountrs'),
} satisfies Record<string, Column>;

type Row = Omit<ResultInput, 'path' | 'status'> & { status: keyof typeof STATUS_WORDS };

/** Reads the bank's report on a run, one payment a row. */
export async function readResultsFile(
  bytes: Buffer,
): Promise<{ results: ResultInput[]; warnings: string[] }> {
  const rows = await readUploadedRows<Row>(bytes, COLUMNS, LIMITS.claimsInRun);
  return {
    results: rows.flatMap(({ status, ...row }) => (status === 'PENDING' ? [] : { ...row, status })),
    warnings: rows
      .filter((row) => row.status === 'PENDING')
      .map(({ path }) => `The payment in ${path} is still pending at the bank.`),
  };
}
