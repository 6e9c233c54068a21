import { expect } from 'chai';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { cautionsFor, earlierAccountWarning } from '../../src/domain/payments/cautions.ts';
import { changePayee, enteringOf } from '../../src/domain/payments/payee.ts';
import {
  account,
  approvedForBank,
  drafted,
  followed,
  invoiced,
  onResult,
  paidByBank,
  TODAY,
} from '../support/payments.ts';
import { as, PEOPLE } from '../support/pure.ts';
import { reportedClaim, Story } from '../support/story.ts';

const onDay = (days) => new Date(days * 86_400_000);
const saved = (earlier, name, day, details, isFromFile = false) =>
  changePayee(
    PEOPLE.dealer,
    earlier,
    { account, pan: null, ...details },
    { by: PEOPLE[name] ?? null, at: onDay(day), isFromFile },
  ).payee;
const other = { ...account, accountNumber: '999999' };

const cautions = (payment, facts) =>
  cautionsFor(payment, {
    dealer: PEOPLE.dealer,
    payee: saved(undefined, 'manager', 0),
    ...{ otherDealers: [], earlierPayments: [], claims: [], sameReference: [], now: onDay(30), today: TODAY },
    ...facts,
  });

describe("a payment's cautions", () => {
  const draft = () => drafted([invoiced()]);

  it('are none for an ordinary one', () => {
    const story = invoiced();
    expect(
      cautions(drafted([story]), { claims: [{ ...story.request, flags: [{ type: 'LATE' }] }] }),
    ).to.deep.equal([]);
  });

  it('keep what was warned of when the result was reported', () => {
    const paid = paidByBank([invoiced()], { reference: 'U1' });
    const twin = { ...paid, paymentId: 'twin', paymentNumber: 'RUN-2-1', reference: 'u1' };
    expect(cautions(paid, { sameReference: [paid, { ...twin, status: 'FAILED' }] })).to.deep.equal([]);
    expect(cautions(paid, { sameReference: [paid, twin] }).join()).to.include(
      'U1 is reported for 2 payments',
    );
    expect(cautions(paid, { today: '2027-01-03' })).to.deep.equal([
      'It counts as paid, although its date, 4 Jan 2027, is still to come.',
    ]);
  });

  it('name whoever entered the account, not whoever saved it last', () => {
    const entered = (payee, payment = draft()) => cautions(payment, { payee, now: onDay(6) }).join();
    const first = saved(undefined, 'manager', 0);
    const sentence = 'The account was entered in the last 7 days, by';
    expect(entered(saved(first, 'finance', 5, { pan: 'ZZZCZ0001Z' }))).to.equal(`${sentence} manager.`);
    expect(entered(saved(saved(undefined, 'manager', 0, { account: null }), 'finance', 5))).to.equal(
      `${sentence} finance.`,
    );
    expect(entered(saved(saved(undefined, 'manager', 0, { account: other }), 'admin', 5, {}, true))).to.equal(
      `${sentence} a dealer file from admin.`,
    );
    expect(entered(saved(undefined, null, 0, {}, true))).to.equal(`${sentence} a dealer file.`);
    expect(entered(first, approvedForBank([invoiced()]))).to.equal('');
    expect([first.savedBy, saved(first, 'admin', 1, {}, true).savedBy]).to.deep.equal([PEOPLE.manager, null]);
    expect([null, PEOPLE.boss].map((savedBy) => enteringOf({ savedBy, savedAt: 5 }))).to.deep.equal([
      { by: null, at: 5, isFromFile: true },
      { by: PEOPLE.boss, at: 5, isFromFile: false },
    ]);
  });

  it('say that the account was replaced or the dealer deactivated, until the payment has a result', () => {
    const facts = {
      payee: saved(undefined, 'manager', 0, { account: other }),
      dealer: as('dealer', { isActive: false }),
    };
    const approved = approvedForBank([invoiced()]);
    expect(cautions(approved, facts)).to.deep.equal([
      'The dealer has been deactivated.',
      'The account has been replaced since this run was made. This pays the earlier one.',
    ]);
    expect(cautions(approved, { payee: undefined })).to.have.length(1);
    expect(cautions(paidByBank([invoiced()]), facts)).to.deep.equal([]);
    expect(cautions(drafted([invoiced()], { method: 'CREDIT_NOTE' }), { payee: facts.payee })).to.deep.equal(
      [],
    );
    expect([
      earlierAccountWarning(approved, account),
      earlierAccountWarning({ ...approved, account: null }, other),
    ]).to.deep.equal([null, null]);
    expect(earlierAccountWarning(approved, other)).to.match(
      /RE-KA-014.*RUN-1-1 of ₹108.00.*ending in 1234.*report it as failed/,
    );
    expect(earlierAccountWarning(draft(), other)).to.include('cancel its run');
  });

  it('name another business with the same account, but no outlet of the same one', () => {
    const sharing = (dealer, payee, own = {}) =>
      cautions(draft(), {
        otherDealers: [{ dealer, payee: { account, pan: null, ...payee } }],
        ...own,
      }).join();
    const pan = PEOPLE.dealer.gstin.slice(2, 12);
    const found = 'Another business has the same account: RE-TN-003 (rival).';
    expect(sharing(PEOPLE.rival, { account: { ...account, ifsc: 'ZZZZ0000002' } })).to.equal(found);
    expect(sharing(as('rival', { gstin: inventedGstin('TN', 3) }), { pan })).to.equal(found);
    expect(sharing(PEOPLE.rival, {}, { dealer: as('dealer', { gstin: null }) })).to.equal(found);
    for (const payee of [
      { pan },
      { account: other },
      { account: { ...account, ifsc: 'YYYY0000001' } },
      { account: null },
    ])
      expect(sharing(PEOPLE.rival, payee)).to.equal('');
  });

  it('say that the last payment to the account failed, or that the address is new', () => {
    const after = (...payments) =>
      cautions(draft(), {
        earlierPayments: payments.map(([status, to], paymentNumber) => ({
          status,
          account: to,
          paymentNumber,
        })),
      });
    expect(after(['PAID', account], ['FAILED', account], ['PAID', other])).to.deep.equal([
      'The last payment to this account, 1, failed.',
    ]);
    expect(after(['FAILED', account], ['PAID', account])).to.deep.equal([]);
    expect(
      [24, 23].map((day) =>
        cautions(draft(), { addressChangedAt: onDay(day) })
          .join()
          .includes('e-mail address changed'),
      ),
    ).to.deep.equal([true, false]);
  });

  it('name each flag that the run overrode or that has come since, once for all its claims', () => {
    const stories = [invoiced(100, 'A'), invoiced(100, 'B')];
    const payment = drafted(stories, { includeFlagged: true }, { flags: ['DUPLICATE_BILL', 'LATE'] });
    const flags = ['DUPLICATE_BILL', 'NO_GSTIN'].map((type) => ({ type, message: type }));
    const overridden = 'A, B: Flagged. DUPLICATE_BILL';
    expect(cautions(payment, { claims: [{ ...stories[1].request, flags }] })).to.deep.equal([
      overridden,
      'B: Flagged. NO_GSTIN',
    ]);
    expect([
      cautions({ ...payment, status: 'PAID' }),
      cautions({ ...payment, status: 'FAILED' }),
    ]).to.deep.equal([[overridden], []]);
  });

  it('say that it is dated before an invoice', () =>
    expect(cautions(drafted([invoiced()], { date: '2027-01-03' }))).to.deep.equal([
      'REQ-1: The payment is dated 3 Jan 2027, before the invoice of 4 Jan 2027.',
    ]));

  it('say how a claim became payable, unless that was by votes alone', () => {
    const about = (story) => cautions(draft(), { claims: [{ ...story.request, flags: [] }] }).join();
    const failed = (wasPaid) => {
      const story = invoiced();
      followed([story], onResult(wasPaid ? paidByBank([story]) : approvedForBank([story]), 'FAILED'));
      return story;
    };
    expect(
      [
        new Story({ file: { importer: PEOPLE.admin } }),
        new Story({ file: { spent: 101 } }),
        new Story({ file: { status: 'PENDING' } }),
        new Story({ file: { status: 'PENDING', spent: null } }),
        reportedClaim().do('skip', 'admin'),
        reportedClaim().do('addApprover', 'asha', { user: PEOPLE.extra, level: 5 }).do('skip', 'asha'),
        reportedClaim(1, 2).approve('asha').do('reassign', 'admin', { user: PEOPLE.admin }).approve('admin'),
        failed(false),
        failed(true),
        invoiced()
          .do('recordCreditNote', 'finance')
          .do('voidCreditNote', 'manager')
          .do('voidInvoice', 'dealer'),
      ].map(about),
    ).to.deep.equal([
      'OLD-1: admin imported it as approved. Nobody has reviewed it here.',
      'OLD-1: An operator imported it as approved, with expenses above its approved budget. Nobody has reviewed it here.',
      'OLD-1: An operator imported it with its proposal approved. Nobody has reviewed that here.',
      '',
      'REQ-1: "Claim Approval" was skipped.',
      '',
      'REQ-1: "Overrun Approval" was reassigned or handed over to the one who approved it.',
      'REQ-1: manager reported its earlier payment RUN-1-1 as failed.',
      '',
      'REQ-1: It was settled once, by the credit note CN-1, which manager voided.',
    ]);
  });
});
