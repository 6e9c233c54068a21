import { expect } from 'chai';
import { accountName, accountNameError, DEFAULT_ACCOUNTS } from '../../src/domain/journal/accounts.ts';
import { claimVouchers } from '../../src/domain/journal/claim-vouchers.ts';
import { freeLedger } from '../../src/domain/journal/dealer-ledger.ts';
import { paymentVoucher } from '../../src/domain/journal/payment-vouchers.ts';
import * as progress from '../../src/domain/payments/progress.ts';
import {
  drafted,
  invoiced,
  linesOf,
  NOTE,
  onResult,
  paidByBank,
  signed,
  TDS,
  TODAY,
} from '../support/payments.ts';
import { PEOPLE } from '../support/pure.ts';
import { approvedClaim } from '../support/story.ts';

const dealer = {
  userId: PEOPLE.dealer.userId,
  code: PEOPLE.dealer.dealerCode,
  name: PEOPLE.dealer.displayName,
};
const vouchersOf = (story) => claimVouchers(story.workflow, story.request.claim, 'Asia/Kolkata');
const headingOf = ({ kind, narration, sourceId }) => `${kind}, ${sourceId}: ${narration}`;
const creditNoteFor = (stories) =>
  progress.onApprovedAsCreditNote(drafted(stories, { method: 'CREDIT_NOTE' }), signed('finance'), NOTE);

describe("a claim's vouchers", () => {
  it('keep their ids while documents are voided and entered again', () => {
    const story = invoiced();
    const vouchers = () => vouchersOf(story).map(linesOf);
    const [first] = vouchers();
    story
      .do('recordCreditNote', 'finance')
      .do('voidCreditNote', 'finance')
      .do('voidInvoice', 'dealer', { now: new Date('2027-03-31T19:00Z') });
    story.do('recordInvoice', 'dealer', { gstRate: 0 });
    expect(vouchers()).to.have.members([
      first,
      'INV-REQ-1-1-R, 2027-04-01, expense -10000, cgst -900, sgst -900, dealer 10800, tds 1000',
      `CN-REQ-1-1, ${TODAY}, dealer 10800, creditNotes -10800`,
      `CN-REQ-1-1-R, ${TODAY}, dealer -10800, creditNotes 10800`,
      `INV-REQ-1-2, ${TODAY}, expense 10000, dealer -10000`,
    ]);
  });

  it('say what they are for, and for whom', () => {
    const story = invoiced()
      .do('recordCreditNote', 'finance', { creditNoteNumber: 'N-7' })
      .do('voidCreditNote', 'finance');
    expect(vouchersOf(story).map(headingOf)).to.deep.equal([
      'CREDIT_NOTE, id of REQ-1: Credit note N-7 for REQ-1',
      'REVERSAL, id of REQ-1: Reversal of CN-REQ-1-1: Credit note N-7 for REQ-1',
      'INVOICE, id of REQ-1: Invoice REQ-1 for REQ-1',
    ]);
    expect(vouchersOf(story)[0].dealer).to.deep.equal(dealer);
  });

  it("leave a run's credit note to the run", () => {
    const story = invoiced();
    story.follow(creditNoteFor([story]));
    expect(vouchersOf(story).map(({ kind }) => kind)).to.deep.equal(['INVOICE']);
  });
});

describe("a payment's vouchers", () => {
  it('name its reference or else its number, and up to five claims', () => {
    const stories = (numbers) => [...numbers].map((number) => invoiced(10_000, number));
    const vouchers = [
      paymentVoucher(paidByBank(stories('ABCDE'), { reference: 'U1' })),
      paymentVoucher(paidByBank(stories('ABCDEF'))),
      ...creditNoteFor(stories('A')).vouchers,
      ...onResult(paidByBank(stories('AB')), 'FAILED').vouchers,
    ];
    expect(vouchers.map(headingOf)).to.deep.equal([
      'PAYMENT, a-b: Payment U1 for A, B, C, D, E',
      'PAYMENT, a-b: Payment RUN-1-1 for 6 claims',
      'CREDIT_NOTE, a-b: Credit note RCN/2026-27/00001 for A',
      'REVERSAL, a-b: Reversal of PAY-RUN-1-1: Payment RUN-1-1 for A, B',
    ]);
    expect(vouchers[0].dealer).to.deep.equal(dealer);
  });

  it("are set against what each invoice's tax has left, and against none that it took whole", () => {
    const taken = approvedClaim(10_000).do('recordInvoice', 'dealer', {
      gstRate: 0,
      tds: { ...TDS, rate: 100 },
    });
    const stories = [invoiced(10_000, 'A'), taken];
    expect(stories.map((story) => vouchersOf(story)[0].bills)).to.deep.equal([
      [{ invoiceNumber: 'A', invoiceDate: TODAY, amountPaise: -10_800 }],
      [],
    ]);
    expect(paymentVoucher(paidByBank(stories)).bills).to.deep.equal([
      { invoiceNumber: 'A', invoiceDate: TODAY, amountPaise: 10_800 },
    ]);
  });

  it("reverse a run's credit note claim by claim, and leave the tax with the invoices", () => {
    const { payment } = creditNoteFor([invoiced(10_000, 'A'), invoiced(20_000, 'B')]);
    const one = progress.onCreditNoteVoided(payment, 'id of B', TODAY);
    const both = progress.onCreditNoteVoided(one.payment, 'id of A', TODAY);
    expect(
      [one, both].map((change) => `${change.payment.status}: ${linesOf(change.vouchers[0])}`),
    ).to.deep.equal([
      `PAID: PAY-RUN-1-1-R1, ${TODAY}, dealer -21600, creditNotes 21600`,
      `FAILED: PAY-RUN-1-1-R2, ${TODAY}, dealer -10800, creditNotes 10800`,
    ]);
  });
});

describe("a dealer's ledger", () => {
  it('takes the first free number for a code or a name that another has', () => {
    const dealer = { userId: 'id', code: 'D-1', name: 'Hill Moto' };
    const taken = new Set(['code:d 1', 'name:hill moto', 'name:hill moto (2)', 'name:hill moto (4)']);
    expect(freeLedger(dealer, new Set())).to.include({ code: 'D-1', distinctName: 'Hill Moto' });
    expect(freeLedger(dealer, taken)).to.include({
      code: 'D-1 (2)',
      name: 'Hill Moto',
      distinctName: 'Hill Moto (3)',
    });
  });
});

describe("an account's name", () => {
  it("takes the dealer's code and name as plain text", () => {
    const names = { dealer: 'Payable  {code} {name} {code}' };
    expect(accountName(names, 'dealer', { code: 'D-1', name: 'Hill $& {code}' })).to.equal(
      'Payable D-1 Hill $& {code} D-1',
    );
  });

  it('is the same as in every release, until the company sets its own', () => {
    const { names } = DEFAULT_ACCOUNTS;
    const ledger = { code: 'D-1', name: 'Hill' };
    expect(Object.keys(names).map((account) => accountName(names, account, ledger))).to.deep.equal([
      'Dealer Marketing Expenses',
      'Input CGST',
      'Input SGST',
      'Input UTGST',
      'Input IGST',
      'Dealer Claims Payable D-1',
      'TDS Payable',
      'Bank',
      'Dealer Sales Account D-1',
      'Round Off',
      'Provision for Dealer Claims',
    ]);
  });

  it('may hold no other placeholder, and no stray brace', () => {
    expect(['Bank', '{name} ({code})'].map(accountNameError)).to.deep.equal([null, null]);
    expect(['{code} {dealer}', 'A {code', 'A name}', 'A {}'].map(accountNameError)).to.deep.equal(
      ['{dealer}', '{', '}', '{}'].map(
        (stray) => `has ${stray}, and only {code} and {name} can stand for the dealer's`,
      ),
    );
  });
});
