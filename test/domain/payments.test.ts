import { expect } from 'chai';
import { auditDocuments } from '../../src/domain/audit/document-controls.ts';
import { auditRequest } from '../../src/domain/audit/request-controls.ts';
import { settlementStateOf } from '../../src/domain/claims/claim.ts';
import { changePayee, isNewlyReplaced } from '../../src/domain/payments/payee.ts';
import { preparePayments } from '../../src/domain/payments/prepare.ts';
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
  TODAY,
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

  it('counts outlets with one PAN together, within one step too', () => {
    const outlet = (dealer) => ({
      dealer,
      payee: { account, pan: 'ZZZCZ0001Z' },
      claims: [{ ...invoiced(60_000_00).request, flags: [] }],
    });
    const rules = { ...TDS, singleOverPaise: 1e9, yearOverPaise: 100_000_00 };
    const { run, payments } = preparePayments(
      runOf(),
      [PEOPLE.dealer, PEOPLE.rival].map(outlet),
      rules,
      { payments: [], byHand: [] },
      () => 'id',
    );
    expect(payments.map(({ paymentNumber, tdsPaise }) => [paymentNumber, tdsPaise])).to.deep.equal([
      ['RUN-1-1', 0],
      ['RUN-1-2', 12_000_00],
    ]);
    expect(run).to.include({ claims: 2, payments: 2, grossPaise: 141_600_00, netPaise: 129_600_00 });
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
      'PAY-RUN-1-1, 2027-01-11, dealer 11800, tds -1000, bank -10800',
    ]);
    expect(state()).to.deep.equal(['SETTLED', null]);
    expect(report('FAILED', '2027-01-09')).to.deep.equal([
      'PAY-RUN-1-1-R1, 2027-01-11, dealer -11800, tds 1000, bank 10800',
    ]);
    expect(state()).to.deep.equal(['AWAITING_CREDIT_NOTE', '2027-02-03']);
    expect(story.attempt('voidInvoice', 'dealer').request.claim.payment).to.equal(null);
    expect(story.do('recordCreditNote', 'finance').request.claim.payment).to.equal(null);
  });

  it('is paid at the approval if tax leaves nothing for the bank', () => {
    const payment = { ...drafted([invoiced()]), tdsPaise: 11_800, netPaise: 0 };
    expect(progress.onApprovedForBank(payment, signed('finance')).vouchers.map(linesOf)).to.deep.equal([
      `PAY-RUN-1-1, ${TODAY}, dealer 11800, tds -11800`,
    ]);
  });
});

describe('the tax of a credit note', () => {
  it('is reversed once the claims that are left cannot bear it, and is then due again', () => {
    const stories = [invoiced(100, 'A'), invoiced(20_000, 'B')];
    const { payment } = progress.onApprovedAsCreditNote(
      drafted(stories, { method: 'CREDIT_NOTE' }),
      signed('finance'),
      NOTE,
    );
    const voided = progress.onCreditNoteVoided(payment, 'id of B', TODAY);
    expect(linesOf(voided.vouchers[0])).to.include('dealer -23600, tds 2000, creditNotes 21600');
    const again = {
      dealer: PEOPLE.dealer,
      payee: { account },
      claims: [{ ...invoiced(20_000, 'B').request, flags: [] }],
    };
    expect(
      preparePayments(runOf(), [again], TDS, { payments: [voided.payment], byHand: [] }, () => 'id').run
        .tdsPaise,
    ).to.equal(2_000);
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
