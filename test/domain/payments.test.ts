import { expect } from 'chai';
import { auditDocuments } from '../../src/domain/audit/document-controls.ts';
import { auditRequest } from '../../src/domain/audit/request-controls.ts';
import { settlementStateOf } from '../../src/domain/claims/claim.ts';
import { changePayee, isNewlyReplaced, panOf } from '../../src/domain/payments/payee.ts';
import { taxedValueOf } from '../../src/domain/payments/payment.ts';
import * as progress from '../../src/domain/payments/progress.ts';
import { approveRun, batchesOfRun, cancelRun, STEP_CLAIMS } from '../../src/domain/payments/run.ts';
import { expectedPaymentDate } from '../../src/domain/settlement/invoice.ts';
import { barredSettlerIds } from '../../src/domain/settlement/rights.ts';
import { runCreditNoteNumber } from '../../src/domain/settlement/settlement.ts';
import {
  account,
  drafted,
  invoiced,
  linesOf,
  NOTE,
  prepare,
  runOf,
  signed,
  TDS,
} from '../support/payments.ts';
import { as, PEOPLE, whyRefused } from '../support/pure.ts';
import { approvedClaim, named, Story } from '../support/story.ts';
import { CLAIM_LEVELS } from '../../src/domain/workflows/template.ts';

describe('making a run', () => {
  it('holds a claim with all of its reasons', () => {
    const reasons = (terms, options, story = invoiced()) =>
      prepare([story], terms, options).held.flatMap(({ holds }) => holds.map(({ reason }) => reason));
    const flags = ['OVER_BUDGET', 'LATE', 'DUPLICATE_BILL', 'BANK_CHANGED'];
    expect(reasons({}, { flags, payee: null })).to.deep.equal(['DUPLICATE_BILL', 'BANK_CHANGED', 'NO_PAYEE']);
    expect(reasons({ includeFlagged: true }, { flags, payee: null })).to.deep.equal(['NO_PAYEE']);
    expect(reasons({ method: 'CREDIT_NOTE', date: '2027-01-03' }, { flags, payee: null })).to.deep.equal([
      'DUPLICATE_BILL',
      'INVOICED_LATER',
    ]);
    expect(reasons({}, {}, approvedClaim())).to.deep.equal(['NOT_PAYABLE']);
    const taken = invoiced();
    drafted([taken]);
    expect(reasons({}, {}, taken)).to.deep.equal(['IN_ANOTHER_RUN']);
  });

  it('takes the tax that its invoices carry, and the terms of the last one that bears any', () => {
    const small = invoiced(100_00, 'C', { ...TDS, rate: 5, singleOverPaise: 100_00 });
    const { run, payments } = prepare([invoiced(600_00, 'A'), invoiced(300_00, 'B'), small]);
    expect(run).to.include({ claims: 3, grossPaise: 1_180_00, tdsPaise: 90_00, netPaise: 1_090_00 });
    expect([taxedValueOf(payments[0]), payments[0].withholding.ratePercent]).to.deep.equal([900_00, 10]);
    expect(
      [small, invoiced(100_00, 'D', null)].map((story) => prepare([story]).payments[0].withholding),
    ).to.deep.equal([{ pan: panOf(PEOPLE.dealer), ratePercent: 5 }, null]);
  });

  it("never splits a dealer's claims between steps", () => {
    const candidates = [STEP_CLAIMS + 1, 1, STEP_CLAIMS - 1, 1].flatMap((count, dealerId) =>
      Array(count).fill({ dealerId, totalPaise: 1 }),
    );
    expect(batchesOfRun(candidates).map(({ length }) => length)).to.deep.equal([
      STEP_CLAIMS + 1,
      STEP_CLAIMS,
      1,
    ]);
  });
});

describe('approving a run', () => {
  const draft = { ...runOf(), status: 'DRAFT', payments: 1 };
  const why = (who, run = draft, barredBy = []) =>
    whyRefused(() => approveRun(run, who, barredBy, null, new Date(0)));

  it('needs other staff than its maker, who could settle each claim by hand', () => {
    expect([
      why(PEOPLE.manager),
      why(PEOPLE.finance, draft, [{ requestNumber: 'REQ-1', deed: 'imported' }]),
    ]).to.deep.equal(Array(2).fill('FORBIDDEN SEPARATION_OF_DUTIES'));
    expect(why(as('dealer', { role: 'ADMIN' }))).to.equal('FORBIDDEN STAFF_ONLY');
    expect([why(PEOPLE.finance, runOf()), why(PEOPLE.finance, { ...draft, payments: 0 })]).to.deep.equal([
      'CONFLICT WRONG_STATUS',
      'CONFLICT EMPTY_RUN',
    ]);
    const approved = approveRun(draft, PEOPLE.finance, [], null, new Date(0));
    expect(whyRefused(() => cancelRun(approved, signed('manager'), 'Why'))).to.equal('CONFLICT WRONG_STATUS');
  });

  it('is barred to the initiator, the dealer, whoever invoiced, and a sole passer', () => {
    const levels = [...CLAIM_LEVELS.slice(0, 4), named('boss')];
    const story = new Story({ levels })
      .propose(5)
      .approve('asha', 'lead')
      .report(5)
      .approve('boss')
      .do('recordInvoice', 'manager');
    expect(barredSettlerIds(story.request)).to.deep.equal(['asha', 'dealer', 'manager', 'boss']);
  });

  it("is audited: by its maker, by a claim's initiator, or for a claim that is paid already", () => {
    const findings = (approver, isTwice = false) => {
      const story = invoiced();
      const change = progress.onApprovedAsCreditNote(
        drafted([story], { method: 'CREDIT_NOTE' }),
        signed(approver),
        NOTE,
      );
      story.follow(change);
      if (isTwice) story.follow(change);
      return [...auditRequest(story.trail, []), ...auditDocuments(new Map([['REQ-1', story.trail]]))].map(
        ({ control }) => control,
      );
    };
    expect([
      findings('finance'),
      findings('manager'),
      findings('asha'),
      findings('finance', true),
    ]).to.deep.equal([[], [2], [2, 2], [5]]);
  });
});

describe('a claim in a run', () => {
  it('cannot be settled by hand, voided or withdrawn, until the run is cancelled', () => {
    const story = invoiced();
    const payment = drafted([story]);
    for (const command of ['recordCreditNote', 'voidInvoice', 'withdraw'])
      expect(story.refuses(command, 'finance')).to.equal('CONFLICT IN_PAYMENT_RUN');
    story.follow(progress.onCancelled(payment, { ...signed('manager'), reason: 'Why' }));
    expect(
      story.refuses('recordCreditNote', 'finance', {
        creditNoteNumber: runCreditNoteNumber('2026-27', 7).toLowerCase(),
      }),
    ).to.equal('CONFLICT DUPLICATE_CREDIT_NOTE');
    for (const creditNoteNumber of ['RCN/2026-27/7', 'X-RCN/2026-27/00007', 'RCN/2026-27/00007-A'])
      expect(
        story.attempt('recordCreditNote', 'finance', { creditNoteNumber }).request.claim.creditNote,
      ).to.include({ creditNoteNumber });
  });

  it('is expected by the terms, then on the date of its approved run, and is owed again after a failure', () => {
    const story = invoiced();
    const state = () => [
      settlementStateOf(story.request.claim),
      expectedPaymentDate(story.request.claim, 30),
    ];
    expect(expectedPaymentDate(approvedClaim().request.claim, 30)).to.equal(null);
    let change = { payment: drafted([story], { date: '2027-01-10' }) };
    expect(state()).to.deep.equal(['AWAITING_CREDIT_NOTE', '2027-02-03']);
    story.follow((change = progress.onApprovedForBank(change.payment, signed('finance'))));
    expect(state()).to.deep.equal(['AWAITING_CREDIT_NOTE', '2027-01-10']);
    const report = (status, date) => {
      story.follow(
        (change = progress.onWaitingResult({
          ...change.payment,
          waitingResults: [{ ...signed('manager'), status, reference: null, date }],
        })),
      );
      return change.vouchers.map(linesOf);
    };
    expect(report('PAID', '2027-01-11')).to.deep.equal([
      'PAY-RUN-1-1, 2027-01-11, dealer 10800, bank -10800',
    ]);
    expect(state()).to.deep.equal(['SETTLED', null]);
    expect(report('FAILED', '2027-01-09')).to.deep.equal([
      'PAY-RUN-1-1-R1, 2027-01-11, dealer -10800, bank 10800',
    ]);
    expect(state()).to.deep.equal(['AWAITING_CREDIT_NOTE', '2027-02-03']);
    expect(story.attempt('voidInvoice', 'dealer').request.claim.payment).to.equal(null);
    expect(story.do('recordCreditNote', 'finance').request.claim.payment).to.equal(null);
  });

  it('is paid at the approval if tax leaves nothing for the bank', () => {
    const story = approvedClaim(10_000).do('recordInvoice', 'dealer', {
      gstRate: 0,
      tds: { ...TDS, rate: 100 },
    });
    const { payment } = progress.onApprovedForBank(drafted([story]), signed('finance'));
    expect(payment).to.include({ status: 'PAID', tdsPaise: 10_000, netPaise: 0 });
  });
});

describe('a payee', () => {
  it('is new for seven days after another account replaces the first', () => {
    const at = (days) => new Date(days * 86_400_000);
    const change = (earlier, fields, day) =>
      changePayee(
        PEOPLE.dealer,
        earlier,
        { account: { ...account, ...fields }, pan: null },
        { by: null, at: at(day), isFromFile: true },
      ).payee;
    const first = change(undefined, {}, 1);
    const replaced = change(
      change(first, { ifsc: 'ZZZZ0000002' }, 2),
      { ifsc: 'ZZZZ0000002', accountName: 'Hill' },
      5,
    );
    expect([
      isNewlyReplaced(first, at(1)),
      isNewlyReplaced(replaced, at(8.99)),
      isNewlyReplaced(replaced, at(9)),
    ]).to.deep.equal([false, true, false]);
  });
});
