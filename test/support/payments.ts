// Takes claims through payment runs with the pure commands.
import { preparePayments } from '../../src/domain/payments/prepare.ts';
import * as progress from '../../src/domain/payments/progress.ts';
import { newRun } from '../../src/domain/payments/run.ts';
import { signatureOf } from '../../src/domain/people/user.ts';
import { PEOPLE } from './pure.ts';
import { approvedClaim } from './story.ts';

export const TODAY = '2027-01-04';
export const account = { accountName: 'Hill Moto', accountNumber: '001234', ifsc: 'ZZZZ0000001' };
export const signed = (who) => signatureOf(PEOPLE[who], new Date(0));
export const TDS = { rate: 10, individualRate: 10, noPanRate: 10, singleOverPaise: 0, yearOverPaise: 1e9 };
export const NOTE = { creditNoteNumber: 'RCN/2026-27/00001', financialYear: '2026-27' };

export const invoiced = (paise = 10_000, requestNumber = 'REQ-1', tds = TDS) =>
  approvedClaim(paise, paise, { requestNumber }).do('recordInvoice', 'dealer', {
    invoiceNumber: requestNumber,
    tds,
  });

export const runOf = (terms) =>
  newRun({
    runId: 'run',
    runNumber: 'RUN-1',
    method: 'BANK',
    date: TODAY,
    includeFlagged: false,
    made: signed('manager'),
    ...terms,
  });

export const linesOf = ({ voucherId, date, lines }) =>
  [voucherId, date, ...lines.map(({ account, amountPaise }) => `${account} ${amountPaise}`)].join(', ');

export function prepare(stories, terms, { flags = [], payee = { account, pan: null } } = {}) {
  const claims = stories.map(({ request }) => ({
    ...request,
    flags: flags.map((type) => ({ type, message: type })),
  }));
  return preparePayments(runOf(terms), [{ dealer: PEOPLE.dealer, payee, claims }], () => 'a-b');
}

/** Gives the payment of a draft run, which the claims have followed. */
export function drafted(stories, terms, options) {
  const { run, payments } = prepare(stories, terms, options);
  for (const story of stories) story.follow(progress.onPrepared(payments[0], run));
  return payments[0];
}

/** Has the claims follow a change, and gives its payment. */
export function followed(stories, change) {
  for (const story of stories) story.follow(change);
  return change.payment;
}

export const approvedForBank = (stories, terms, options) =>
  followed(stories, progress.onApprovedForBank(drafted(stories, terms, options), signed('finance')));

export const onResult = (payment, status, { by = 'manager', reference = null, date = TODAY } = {}) =>
  progress.onWaitingResult({ ...payment, waitingResults: [{ ...signed(by), status, reference, date }] });

export const paidByBank = (stories, result) =>
  followed(stories, onResult(approvedForBank(stories), 'PAID', result));
