import { expect } from 'chai';
import { LIMITS } from '../../src/domain/limits.ts';
import * as progress from '../../src/domain/payments/progress.ts';
import {
  queueResults,
  sharedReferenceWarnings,
  whyCannotCorrect,
} from '../../src/domain/payments/results.ts';
import { noteOn, paymentsOf } from '../../src/domain/settlement/statement.ts';
import {
  approvedForBank,
  drafted,
  followed,
  invoiced,
  linesOf,
  NOTE,
  onResult,
  paidByBank,
  runOf,
  signed,
  TODAY,
} from '../support/payments.ts';
import { refusalFrom, whyRefused } from '../support/pure.ts';

const run = { ...runOf(), status: 'APPROVED' };
const reportOf = (results) => ({
  results: results.map((result, path) => ({ paymentId: 'a-b', path: `row ${path}`, ...result })),
  signature: signed('manager'),
  today: TODAY,
});
const queue = (payment, ...results) => queueResults(run, [payment], reportOf(results));
const corrected = (payment, fields, today = TODAY) =>
  progress.onCorrected(
    payment,
    { ...signed('finance'), reference: payment.reference, date: payment.date, reason: 'A typo', ...fields },
    today,
  );

describe("the bank's results", () => {
  it('name a payment by id or number, and change nothing when they are repeated', () => {
    const { changed, warnings } = queue(
      approvedForBank([invoiced()]),
      { status: 'PAID', paymentId: 'AB', reference: 'U1' },
      { status: 'PAID' },
      { status: 'FAILED', paymentId: 'run-1-1' },
    );
    const [payment] = changed;
    expect(
      payment.waitingResults.map(({ status, date, reference }) => `${status} ${date} ${reference}`),
    ).to.deep.equal([`PAID ${TODAY} U1`, `FAILED ${TODAY} null`]);
    expect([payment.needsStep, warnings.length]).to.deep.equal([true, 1]);
    expect(warnings[0]).to.include('RUN-1-1 had been paid');
    expect(queue(payment, { status: 'FAILED', date: '2027-01-05' })).to.deep.equal({
      changed: [],
      warnings: [],
    });
    expect(whyRefused(() => queue(payment, { status: 'PAID' }, { status: 'PAID' }))).to.equal(
      'CONFLICT PAYMENT_FAILED row 0.status row 1.status',
    );
    expect(queue(approvedForBank([invoiced()]), { status: 'FAILED' }).warnings).to.deep.equal([]);
  });

  it("are refused for another payment, amount or age, together with a file's own problems", () => {
    const results = [
      { paymentId: 'c' },
      { amount: 10_799 },
      { date: '2027-01-03' },
      { date: '2027-02-05' },
      { amount: 10_800, date: '2027-02-04' },
      { date: TODAY },
    ];
    const report = { ...reportOf(results), errors: [{ path: 'row 9.status', message: 'is empty' }] };
    expect(whyRefused(() => queueResults(run, [drafted([invoiced()])], report))).to.equal(
      'INVALID INVALID_INPUT row 0.paymentId row 1.amount row 2.date row 3.date row 9.status',
    );
  });

  it("may be dated from the earliest of today, the run's date and its invoices, to a month after the later day", () => {
    const rangeOf = (date, today) =>
      refusalFrom(() =>
        queueResults({ ...run, date }, [drafted([invoiced()])], {
          ...reportOf([{ date: '2020-01-01' }]),
          today,
        }),
      ).errors[0].message;
    expect([
      rangeOf('2027-03-01', '2027-02-01'),
      rangeOf('2026-12-01', '2027-02-01'),
      rangeOf('2027-01-02', '2027-01-01'),
    ]).to.deep.equal([
      'must be from 4 Jan 2027 to 1 Apr 2027',
      'must be from 1 Dec 2026 to 4 Mar 2027',
      'must be from 1 Jan 2027 to 2 Feb 2027',
    ]);
  });

  it('need an approved run by bank', () => {
    const why = (fields) =>
      whyRefused(() =>
        queueResults({ ...run, ...fields }, [drafted([invoiced()])], reportOf([{ status: 'PAID' }])),
      );
    expect([why({ status: 'DRAFT' }), why({ method: 'CREDIT_NOTE' })]).to.deep.equal([
      'CONFLICT WRONG_STATUS',
      'CONFLICT WRONG_METHOD',
    ]);
  });

  it('warn of a repeat that says something else, and keep the first', () => {
    const paid = paidByBank([invoiced()], { reference: 'U1' });
    const repeat = (result, payment = paid) => queue(payment, { status: payment.status, ...result });
    expect(repeat({ reference: 'U1', date: TODAY })).to.deep.equal({ changed: [], warnings: [] });
    expect(repeat({ reference: 'U2' }).warnings[0]).to.include(
      'RUN-1-1 was already reported as paid with the reference U1 on 4 Jan 2027. That stands, although row 0 says with the reference U2.',
    );
    expect(repeat({ date: '2027-01-05' }).warnings[0]).to.include('row 0 says on 5 Jan 2027.');
    expect(repeat({ reference: 'R9' }, onResult(paid, 'FAILED').payment).warnings[0]).to.include(
      'already reported as failed',
    );
  });

  it('warn of a payment before its invoice', () => {
    const early = { ...run, date: '2027-01-01' };
    const warningsOn = (status, date) =>
      queueResults(early, [approvedForBank([invoiced()])], reportOf([{ status, date }])).warnings;
    expect([
      warningsOn('PAID', '2027-01-03'),
      warningsOn('PAID', TODAY),
      warningsOn('FAILED', '2027-01-03'),
    ]).to.deep.equal([['RUN-1-1 is paid on 3 Jan 2027, before its invoice REQ-1 of 4 Jan 2027.'], [], []]);
  });

  it("warn of a payment before the day of its run's approval, in the company's zone", () => {
    const approved = { ...signed('finance'), at: new Date('2027-02-28T19:00Z') };
    const warningsOn = (date) =>
      queueResults({ ...run, approved }, [approvedForBank([invoiced()])], {
        ...reportOf([{ status: 'PAID', date }]),
        today: '2027-03-02',
        zone: 'Asia/Kolkata',
      }).warnings;
    expect(warningsOn('2027-02-03')).to.deep.equal([
      'RUN-1-1 is paid on 3 Feb 2027, before its run was approved on 1 Mar 2027. Check the date, and that its day and month are not swapped.',
    ]);
    expect(warningsOn('2027-02-28')).to.have.length(1);
    expect(warningsOn('2027-03-01')).to.deep.equal([]);
  });

  it('warn of a payment on a day that is still to come', () =>
    expect(
      queue(approvedForBank([invoiced()]), { status: 'PAID', date: '2027-01-05' }).warnings,
    ).to.deep.equal([
      'RUN-1-1 counts as paid from now on, although its date, 5 Jan 2027, is still to come.',
    ]));

  it('warn of both, if a day that is still to come is also before the invoice', () => {
    const report = { ...reportOf([{ status: 'PAID', date: '2027-01-03' }]), today: '2027-01-02' };
    expect(queueResults(run, [approvedForBank([invoiced()])], report).warnings).to.deep.equal([
      'RUN-1-1 counts as paid from now on, although its date, 3 Jan 2027, is still to come.',
      'RUN-1-1 is paid on 3 Jan 2027, before its invoice REQ-1 of 4 Jan 2027.',
    ]);
  });

  it("warn of another account than the payment's, and let a failure have no amount", () => {
    const warningsFor = (result) =>
      queue(approvedForBank([invoiced()]), { status: 'PAID', ...result }).warnings;
    expect(
      [{ accountNumber: '0001234' }, { accountNumber: '1234' }, { status: 'FAILED', amount: 0 }].flatMap(
        warningsFor,
      ),
    ).to.deep.equal([]);
    expect(warningsFor({ accountNumber: '1234999' })[0]).to.include(
      'approved for the account ending in 1234, but its result names one ending in 4999',
    );
    expect(whyRefused(() => warningsFor({ amount: 0 }))).to.equal('INVALID INVALID_INPUT row 0.amount');
    expect(whyRefused(() => warningsFor({ status: 'FAILED', amount: 1 }))).to.equal(
      'INVALID INVALID_INPUT row 0.amount',
    );
  });

  it('book a return today if it is dated in a month that has ended', () => {
    const bookedOn = (payment, status, today) =>
      queueResults(run, [payment], { ...reportOf([{ status, date: '2027-01-05' }]), today }).changed[0]
        .waitingResults[0].date;
    const paid = paidByBank([invoiced()]);
    expect([
      bookedOn(paid, 'FAILED', '2027-01-31'),
      bookedOn(paid, 'FAILED', '2027-02-01'),
      bookedOn(approvedForBank([invoiced()]), 'PAID', '2027-02-01'),
    ]).to.deep.equal(['2027-01-05', '2027-02-01', '2027-01-05']);
  });

  it('warn of one reference for two payments', () => {
    const paid = paidByBank([invoiced()], { reference: 'u1' });
    const other = (number, fields) => ({
      ...paid,
      paymentId: number,
      paymentNumber: number,
      dealer: { code: 'D2' },
      ...fields,
    });
    expect(sharedReferenceWarnings([paid], [paid, other('P2', { reference: 'U1' })])).to.deep.equal([
      'The reference U1 is reported for 2 payments: RUN-1-1 to RE-KA-014, P2 to D2. Check that the bank made each of them.',
    ]);
    const harmless = [
      other('P2', { status: 'FAILED' }),
      other('P3', { method: 'CREDIT_NOTE' }),
      other('P4', { reference: 'X' }),
      other('P5', { reference: 'X' }),
    ];
    expect(
      sharedReferenceWarnings(
        [paid, other('P6', { reference: null }), other('P7', { reference: null })],
        harmless,
      ),
    ).to.deep.equal([]);
  });

  it('tell the dealer, and leave their facts in the trail', () => {
    const story = invoiced();
    const paid = paidByBank([story], { reference: 'U1' });
    const facts = {
      runId: 'run',
      paymentId: 'a-b',
      paymentNumber: 'RUN-1-1',
      method: 'BANK',
      date: TODAY,
      amountPaise: 11_800,
    };
    expect(story.events[0]).to.deep.include({
      type: 'PAYMENT_PAID',
      informIds: ['dealer'],
      details: { ...facts, reference: 'U1' },
    });
    followed([story], onResult(paid, 'FAILED'));
    expect(story.events[0]).to.deep.include({
      type: 'PAYMENT_FAILED',
      informIds: ['dealer'],
      details: { ...facts, reference: 'U1' },
    });
    expect(onResult(paid, 'FAILED', { reference: 'R1' }).payment.reference).to.equal('R1');
    expect(onResult(approvedForBank([invoiced()]), 'FAILED')).to.deep.nested.include({
      vouchers: [],
      'payment.entries': [],
    });
    expect(() => progress.onWaitingResult(paid)).to.throw('No result waits for payment a-b');
  });
});

describe('correcting a result', () => {
  it('is for a paid bank payment, to a date that a result could have, and so many times', () => {
    const paid = paidByBank([invoiced()]);
    const why = (fields, date = TODAY) => whyCannotCorrect({ ...paid, ...fields }, date, run, TODAY)?.code;
    const entries = (corrections) => ({ entries: Array(1 + corrections) });
    expect([
      why({}),
      why({ date: '2020-01-01' }, '2020-01-01'),
      why(entries(LIMITS.paymentCorrections - 1)),
    ]).to.deep.equal([undefined, undefined, undefined]);
    expect([
      why({}, '2026-01-01'),
      why({ method: 'CREDIT_NOTE' }),
      why({ needsStep: true }),
      why({ status: 'FAILED' }),
      why(entries(LIMITS.paymentCorrections)),
    ]).to.deep.equal(['INVALID_INPUT', 'WRONG_METHOD', 'RUN_BUSY', 'WRONG_STATUS', 'LIMIT_REACHED']);
  });

  it('books the payment again only for another date, each time under a new id', () => {
    const story = invoiced();
    const reference = corrected(paidByBank([story], { reference: 'U1' }), { reference: 'U2' });
    const moved = corrected(reference.payment, { date: '2027-01-06' });
    const back = corrected(moved.payment, { date: TODAY });
    expect(
      [reference, moved, back, onResult(back.payment, 'FAILED')].map(({ vouchers }) => vouchers.map(linesOf)),
    ).to.deep.equal([
      [],
      [
        `PAY-RUN-1-1-R, ${TODAY}, dealer -10800, bank 10800`,
        'PAY-RUN-1-1-C1, 2027-01-06, dealer 10800, bank -10800',
      ],
      [
        'PAY-RUN-1-1-C1-R, 2027-01-06, dealer -10800, bank 10800',
        `PAY-RUN-1-1-C2, ${TODAY}, dealer 10800, bank -10800`,
      ],
      [`PAY-RUN-1-1-C2-R1, ${TODAY}, dealer -10800, bank 10800`],
    ]);
    const late = corrected(reference.payment, { date: '2027-01-06' }, '2027-02-09').vouchers;
    expect(late.map(({ date, narration }) => `${date} ${narration}`)).to.deep.equal([
      '2027-02-09 Reversal of PAY-RUN-1-1: Payment U2 for REQ-1',
      '2027-02-09 Payment U2 for REQ-1, paid on 2027-01-06',
    ]);
    story.follow(reference);
    expect(story.request.claim.payment.reference).to.equal('U2');
    expect(story.events[0]).to.deep.nested.include({
      type: 'PAYMENT_CORRECTED',
      remarks: 'A typo',
      informIds: ['dealer'],
      'details.earlierReference': 'U1',
    });
  });
});

describe("a statement's payments", () => {
  const JANUARY = { from: '2027-01-01', to: '2027-01-31' };
  const FEBRUARY = { from: '2027-02-01', to: '2027-02-28' };
  const linesIn = (period, payments, stories = []) =>
    paymentsOf(
      stories.map(({ request }) => ({ ...request.workflow, ...request.claim })),
      payments,
      period,
      'Asia/Kolkata',
    ).map((line) =>
      [line.date, noteOn(line), line.reference, line.requestNumbers, line.tdsPaise, line.amountPaise]
        .filter((part) => part !== null)
        .join(' '),
    );

  it('keep a payment in its month, and show its return in the next', () => {
    const paid = paidByBank([invoiced()], { reference: 'U1' });
    const { payment } = onResult(paid, 'FAILED', { date: '2027-02-01', reference: 'R1' });
    expect(linesIn(JANUARY, [payment]))
      .to.deep.equal([`${TODAY} U1 REQ-1 1000 10800`])
      .and.deep.equal(linesIn(JANUARY, [paid]));
    expect(linesIn(FEBRUARY, [payment])).to.deep.equal(['2027-02-01 Returned R1 REQ-1 -1000 -10800']);
    expect(linesIn({}, [paidByBank([invoiced()])])).to.deep.equal([`${TODAY} RUN-1-1 REQ-1 1000 10800`]);
  });

  it('show a correction from the day on which it was made', () => {
    const { payment } = corrected(
      paidByBank([invoiced()], { reference: 'U1' }),
      { reference: 'U2', date: '2027-01-05' },
      '2027-02-28',
    );
    expect(
      [JANUARY, FEBRUARY, { to: '2027-02-28' }].map((period) => linesIn(period, [payment])),
    ).to.deep.equal([
      [`${TODAY} U1 REQ-1 1000 10800`],
      ['2027-02-28 Correction: paid on 5 Jan 2027 U2 REQ-1 0 0'],
      ['2027-01-05 U2 REQ-1 1000 10800'],
    ]);
  });

  it("keep a run's credit note whole when one of its claims is voided", () => {
    const stories = [invoiced(10_000, 'A'), invoiced(20_000, 'B')];
    const { payment } = progress.onApprovedAsCreditNote(
      drafted(stories, { method: 'CREDIT_NOTE' }),
      signed('finance'),
      NOTE,
    );
    const one = progress.onCreditNoteVoided(payment, 'id of B', '2027-02-02').payment;
    expect(linesIn({}, [progress.onCreditNoteVoided(one, 'id of A', '2027-02-03').payment])).to.deep.equal([
      `${TODAY} RCN/2026-27/00001 A,B 3000 32400`,
      '2027-02-02 Voided RCN/2026-27/00001 B -2000 -21600',
      '2027-02-03 Voided RCN/2026-27/00001 A -1000 -10800',
    ]);
  });

  it('show each credit note once, oldest first, with the claims that it settles', () => {
    const credited = (number, creditNoteNumber, date) =>
      invoiced(100, number).do('recordCreditNote', 'finance', { creditNoteNumber, date });
    const ofRun = invoiced(100, 'E');
    const payment = followed(
      [ofRun],
      progress.onApprovedAsCreditNote(drafted([ofRun], { method: 'CREDIT_NOTE' }), signed('finance'), NOTE),
    );
    const stories = [
      credited('A', 'CN-1', '2027-04-01'),
      invoiced(100, 'B'),
      credited('C', 'CN-1', '2027-03-31'),
      credited('D', 'cn-1', '2027-04-01'),
      ofRun,
    ];
    expect(linesIn({}, [payment], stories)).to.deep.equal([
      `${TODAY} RCN/2026-27/00001 E 0 118`,
      '2027-03-31 CN-1 C 0 118',
      '2027-04-01 CN-1 A,D 0 236',
    ]);
  });

  it('keep a voided note from before format 5 without tax, though the upgrade has taxed its invoice', () => {
    const story = invoiced().do('recordCreditNote', 'finance');
    expect(linesIn({}, [], [story])).to.deep.equal([`${TODAY} CN-1 REQ-1 1000 10800`]);
    delete story.request.claim.creditNote.tdsPaise;
    expect(linesIn({}, [], [story.do('voidCreditNote', 'finance')])[0]).to.equal(
      `${TODAY} CN-1 REQ-1 0 11800`,
    );
  });

  it('keep a credit note by hand that is voided, also if it is entered again', () => {
    const stories = [invoiced(100, 'A'), invoiced(200, 'B')].map((story) =>
      story.do('recordCreditNote', 'finance'),
    );
    const before = linesIn(JANUARY, [], stories);
    stories[1].do('voidCreditNote', 'finance', { now: new Date('2027-01-31T19:00Z') });
    expect(linesIn(JANUARY, [], stories))
      .to.deep.equal([`${TODAY} CN-1 A,B 0 354`])
      .and.deep.equal(before);
    expect(linesIn(FEBRUARY, [], stories)).to.deep.equal(['2027-02-01 Voided CN-1 B 0 -236']);
    stories[1].do('recordCreditNote', 'finance');
    expect(linesIn(JANUARY, [], stories)).to.deep.equal([...before, `${TODAY} CN-1 B 0 236`]);
  });
});
