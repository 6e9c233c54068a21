import { expect } from 'chai';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { settlementStateOf } from '../../src/domain/claims/claim.ts';
import { LIMITS } from '../../src/domain/limits.ts';
import { MAX_PAISE } from '../../src/domain/money.ts';
import { refuse } from '../../src/domain/refusal.ts';
import { documentKeysOf, keyChangesOf, whyCannotTakeKey } from '../../src/domain/settlement/keys.ts';
import { CLAIM_LEVELS } from '../../src/domain/workflows/template.ts';
import { as, PEOPLE, refusalFrom, whyRefused } from '../support/pure.ts';
import { approvedClaim, byPersona, named, reportedClaim, TAX } from '../support/story.ts';

const SEPARATION = 'FORBIDDEN SEPARATION_OF_DUTIES';
const WRONG_STATE = 'CONFLICT WRONG_SETTLEMENT_STATE';
const manager = (name, ...coveringFor) => as(name, { role: 'MANAGEMENT', coveringFor });
const invoiced = (story = approvedClaim(), input = {}) => story.do('recordInvoice', 'dealer', input);
const stateOf = ({ request }) => settlementStateOf(request.claim);

describe('an invoice', () => {
  it('is for the payable amount, from the dealer or MANAGEMENT, once', () => {
    expect(reportedClaim().refuses('recordInvoice', 'dealer')).to.equal(WRONG_STATE);
    const story = approvedClaim(10_000);
    for (const who of ['asha', 'rival'])
      expect(story.refuses('recordInvoice', who)).to.equal('FORBIDDEN NOT_YOURS_TO_INVOICE');
    story.do('recordInvoice', 'manager', { irn: 'ab' });
    expect(story.request.claim.invoice).to.include({
      taxableValuePaise: 10_000,
      totalPaise: 11_800,
      financialYear: '2026-27',
      irn: 'ab',
      dealerGstin: PEOPLE.dealer.gstin,
    });
    expect(story.events[0]).to.deep.nested.include({
      type: 'INVOICE_RECORDED',
      informIds: ['asha', 'dealer'],
      'details.totalAmountPaise': 11_800,
    });
    expect(story.refuses('recordInvoice', 'dealer')).to.equal(WRONG_STATE);
  });

  it("needs a known rate, the company's GSTIN, and a date within a year", () => {
    const story = approvedClaim();
    expect(story.refuses('recordInvoice', 'dealer', { gstRate: 17 })).to.equal(
      'INVALID INVALID_INPUT gstRate',
    );
    expect(
      story.refuses('recordInvoice', 'dealer', {
        tax: { ...TAX, company: { ...TAX.company, defaultGstin: null } },
      }),
    ).to.equal('CONFLICT COMPANY_GSTIN_MISSING');
    for (const invoiceDate of ['2026-01-03', '2028-01-05'])
      expect(story.refuses('recordInvoice', 'dealer', { invoiceDate })).to.equal(
        'INVALID INVALID_INPUT invoiceDate',
      );
    for (const invoiceDate of ['2026-01-04', '2028-01-04'])
      expect(stateOf(invoiced(approvedClaim(), { invoiceDate }))).to.equal('AWAITING_CREDIT_NOTE');
  });

  it("goes by the claim's state where the dealer has no GSTIN, and never passes the largest amount", () => {
    const moved = as('dealer', { gstin: null, state: 'Goa' });
    expect(invoiced(approvedClaim(100), { dealer: moved }).request.claim.invoice).to.include({
      cgstPaise: 9,
      igstPaise: 0,
    });
    expect(approvedClaim(MAX_PAISE).refuses('recordInvoice', 'dealer')).to.equal('CONFLICT LIMIT_REACHED');
    expect(stateOf(invoiced(approvedClaim(MAX_PAISE), { gstRate: 0 }))).to.equal('AWAITING_CREDIT_NOTE');
  });
});

describe('a credit note', () => {
  it("settles the invoice's total, on or after its date", () => {
    expect(approvedClaim().refuses('recordCreditNote', 'finance')).to.equal(WRONG_STATE);
    const story = invoiced();
    for (const date of ['2027-01-03', '2028-01-05'])
      expect(story.refuses('recordCreditNote', 'finance', { date })).to.equal('INVALID INVALID_INPUT date');
    story.do('recordCreditNote', 'finance', { date: '2027-04-01' });
    expect(story.request.claim.creditNote).to.include({ amountPaise: 118, financialYear: '2027-28' });
    expect(story.events[0]).to.deep.nested.include({
      type: 'CREDIT_NOTE_RECORDED',
      informIds: ['asha', 'dealer'],
      'details.dealerId': 'dealer',
    });
    expect(story.refuses('recordCreditNote', 'finance')).to.equal(WRONG_STATE);
  });

  it('of the GST kind is numbered like an invoice', () => {
    for (const creditNoteNumber of ['A'.repeat(17), 'CN 1', '#1']) {
      expect(invoiced().refuses('recordCreditNote', 'finance', { kind: 'GST', creditNoteNumber })).to.equal(
        'INVALID INVALID_INPUT creditNoteNumber',
      );
      expect(stateOf(invoiced().do('recordCreditNote', 'finance', { creditNoteNumber }))).to.equal('SETTLED');
    }
    expect(
      stateOf(
        invoiced().do('recordCreditNote', 'finance', { kind: 'GST', creditNoteNumber: 'CN/2026-27/00001' }),
      ),
    ).to.equal('SETTLED');
  });

  it('is not recorded by anyone who asked for the money or billed it', () => {
    const story = approvedClaim().handOver('asha', 'boss').do('recordInvoice', 'manager');
    expect(story.refuses('recordCreditNote', 'extra')).to.equal('FORBIDDEN ROLE_REQUIRED');
    for (const name of ['asha', 'boss', 'manager'])
      expect(story.refuses('recordCreditNote', manager(name))).to.equal(SEPARATION);
    expect(story.refuses('recordCreditNote', manager('dealer'))).to.equal('FORBIDDEN STAFF_ONLY');
  });

  it('is not recorded by the only person who passed the expenses, by any way of acting', () => {
    const finance = as('finance', { role: 'ADMIN', coveringFor: ['asha', 'lead'] });
    for (const story of [
      reportedClaim(1, 80).approve(finance, finance),
      reportedClaim().do('skip', finance),
      reportedClaim(1, 80).do('skip', finance).approve(finance),
      reportedClaim().do('reassign', 'admin', { user: finance }).approve(finance),
      reportedClaim(1, 80).approve('asha').do('reject', 'lead').report(80).approve(finance, finance),
      reportedClaim(1, 1, { levels: [...CLAIM_LEVELS, byPersona('DEALER')] }).approve(finance, 'dealer'),
    ]) {
      expect(invoiced(story).refuses('recordCreditNote', finance)).to.equal(SEPARATION);
      expect(stateOf(story.do('recordCreditNote', 'manager'))).to.equal('SETTLED');
    }
    expect(
      stateOf(invoiced(reportedClaim(1, 80).approve(finance, 'lead')).do('recordCreditNote', finance)),
    ).to.equal('SETTLED');
  });

  it('is not recorded by someone who restored an amount that the others never passed', () => {
    const afterCut = (cut) =>
      invoiced(
        reportedClaim(800, 800, { levels: [...CLAIM_LEVELS, named('finance')] })
          .do('approve', 'asha', { cut: { 0: 10 } })
          .do('approve', 'finance', { cut }),
      );
    expect(afterCut({ 0: 800 }).refuses('recordCreditNote', 'finance')).to.equal(SEPARATION);
    expect(stateOf(afterCut({ 0: 10 }).do('recordCreditNote', 'finance'))).to.equal('SETTLED');
  });

  it('is recorded by any manager on an imported claim', () => {
    const story = invoiced();
    story.request.workflow = { ...story.workflow, approvalLevels: [] };
    expect(stateOf(story.do('recordCreditNote', 'finance'))).to.equal('SETTLED');
  });
});

describe('voiding', () => {
  it('takes the credit note first and the invoice second, and keeps both', () => {
    const story = invoiced();
    expect(story.refuses('voidCreditNote', 'finance')).to.equal(WRONG_STATE);
    expect(story.refuses('voidInvoice', 'asha')).to.equal('FORBIDDEN NOT_YOURS_TO_INVOICE');
    expect(story.do('recordCreditNote', 'finance').refuses('voidInvoice', 'dealer')).to.equal(WRONG_STATE);
    expect(story.refuses('voidCreditNote', 'dealer')).to.equal('FORBIDDEN ROLE_REQUIRED');
    story.do('voidCreditNote', 'finance').do('voidInvoice', 'dealer');
    expect(
      story.trail.slice(-2).map(({ type, details, remarks }) => [type, details.number, remarks].join()),
    ).to.deep.equal(['CREDIT_NOTE_VOIDED,CN-1,A reason', 'INVOICE_VOIDED,B-1,A reason']);
    expect(
      story.request.claim.voided.map(({ invoice, creditNote }) => [
        invoice?.invoiceNumber,
        creditNote?.creditNoteNumber,
      ]),
    ).to.deep.equal([
      [undefined, 'CN-1'],
      ['B-1', undefined],
    ]);
    expect(stateOf(story)).to.equal('AWAITING_INVOICE');
    expect(story.refuses('voidCreditNote', 'finance')).to.equal(WRONG_STATE);
  });

  it('has a limit', () => {
    const story = approvedClaim();
    for (let count = 0; count < LIMITS.voidedDocuments; count++) invoiced(story).do('voidInvoice', 'dealer');
    expect(invoiced(story).refuses('voidInvoice', 'dealer')).to.equal('CONFLICT LIMIT_REACHED');
  });
});

describe('withdrawing', () => {
  it('cancels an approved claim without a standing invoice, even a closed one', () => {
    expect(reportedClaim().refuses('withdraw', 'manager')).to.equal('CONFLICT WRONG_STATUS');
    const story = invoiced(approvedClaim(100, 90).do('close', 'asha'));
    expect(story.refuses('withdraw', 'asha')).to.equal('FORBIDDEN ROLE_REQUIRED');
    expect(story.refuses('withdraw', 'manager')).to.equal(WRONG_STATE);
    story.do('voidInvoice', 'dealer').do('withdraw', 'manager');
    expect([
      story.waitsFor,
      stateOf(story),
      ...Object.values(story.request.claim.budgetTracking),
    ]).to.deep.equal(['CANCELLED', 'NOT_DUE', 100, 0, 0, 0, 0]);
    expect(story.events.map(({ type, details }) => [type, details])).to.deep.equal([
      ['CLAIM_WITHDRAWN', { amountPaise: 90 }],
      ['REQUEST_CANCELLED', {}],
    ]);
  });

  it('is refused for a claim that was paid before its import', () => {
    const story = approvedClaim();
    story.request.claim = { ...story.request.claim, paidBeforeImport: true };
    expect(story.refuses('withdraw', 'manager')).to.equal(WRONG_STATE);
  });
});

describe('two documents', () => {
  const [gstin, otherGstin] = [inventedGstin('KA', 14), inventedGstin('TN', 15)];

  /** Gives the code with which the second claim's documents are refused, or null. */
  function clash(first, second) {
    const held = documentKeysOf(first.request.claim);
    const refusals = documentKeysOf(second.request.claim).flatMap(
      (wanted) =>
        whyCannotTakeKey(
          wanted,
          held.filter(({ key }) => key === wanted.key),
        ) ?? [],
    );
    return refusals.length > 0 ? refusalFrom(() => refuse(refusals[0])).code : null;
  }
  const invoiceOf = (name, dealerGstin, input) =>
    approvedClaim(1, 1, { dealer: PEOPLE[name] }).do('recordInvoice', 'manager', {
      dealer: as(name, { gstin: dealerGstin }),
      ...input,
    });

  it('are one invoice if GSTIN, financial year and number are the same', () => {
    const first = invoiceOf('dealer', gstin);
    expect(
      clash(first, invoiceOf('rival', gstin, { invoiceNumber: 'b-1', invoiceDate: '2027-03-31' })),
    ).to.equal('DUPLICATE_INVOICE');
    expect(clash(first, invoiceOf('dealer', gstin))).to.equal('DUPLICATE_INVOICE');
    for (const other of [
      invoiceOf('rival', otherGstin),
      invoiceOf('dealer', otherGstin),
      invoiceOf('dealer', gstin, { invoiceDate: '2027-04-01' }),
      invoiceOf('dealer', gstin, { invoiceNumber: 'B-2' }),
    ])
      expect(clash(first, other)).to.equal(null);
  });

  it('are one invoice for one dealer that lacked a GSTIN at either time', () => {
    for (const [one, other] of [
      [null, null],
      [null, gstin],
      [gstin, null],
    ])
      expect(clash(invoiceOf('dealer', one), invoiceOf('dealer', other))).to.equal('DUPLICATE_INVOICE');
    expect(clash(invoiceOf('dealer', null), invoiceOf('rival', null))).to.equal(null);
  });

  it('are one invoice if the IRN is the same, in any year', () => {
    const later = (irn) =>
      invoiceOf('rival', otherGstin, { irn, invoiceNumber: 'X', invoiceDate: '2027-04-01' });
    expect(
      ['AB', 'cd'].map((irn) => clash(invoiceOf('dealer', gstin, { irn: 'ab' }), later(irn))),
    ).to.deep.equal(['DUPLICATE_INVOICE', null]);
  });

  it('share a credit note number only as one note, or in different years', () => {
    const first = invoiceOf('dealer', gstin).do('recordCreditNote', 'finance');
    const beside = (name, input) =>
      clash(first, invoiceOf(name, gstin, { invoiceNumber: 'B-2' }).do('recordCreditNote', 'finance', input));
    expect([
      beside('rival', { creditNoteNumber: 'cn-1' }),
      beside('dealer', { date: '2027-03-31' }),
      beside('dealer', { kind: 'GST' }),
    ]).to.deep.equal(Array(3).fill('DUPLICATE_CREDIT_NOTE'));
    expect([
      beside('dealer'),
      beside('rival', { date: '2027-04-01' }),
      beside('rival', { creditNoteNumber: 'CN-2' }),
    ]).to.deep.equal([null, null, null]);
  });

  it('take their keys when recorded, and free them when voided', () => {
    const story = invoiceOf('dealer', gstin);
    const kindsAfter = (command, who) => {
      const { taken, freed } = keyChangesOf(story.request.claim, story.do(command, who).request.claim);
      return [taken, freed].map((keys) => keys.map(({ key }) => key.split(' ')[0]).join());
    };
    expect(kindsAfter('recordCreditNote', 'finance')).to.deep.equal(['creditNote', '']);
    expect(kindsAfter('voidCreditNote', 'finance')).to.deep.equal(['', 'creditNote']);
    expect(kindsAfter('voidInvoice', 'dealer')).to.deep.equal(['', 'dealerInvoice,invoice']);
  });
});

describe('an invoice with several rates', () => {
  const lines = [
    { taxableValue: 1_010, gstRate: 5 },
    { taxableValue: 2_000, gstRate: 18 },
  ];
  const invoiceOf = (fields, dealer = PEOPLE.dealer) =>
    approvedClaim(3_010).do('recordInvoice', 'dealer', { gstRate: undefined, lines, dealer, ...fields })
      .request.claim.invoice;

  it('taxes each line by itself, and has one rate only if all lines do', () => {
    expect(invoiceOf({ attachmentId: 'file' })).to.include({
      gstRate: null,
      taxableValuePaise: 3_010,
      cgstPaise: 205,
      sgstPaise: 205,
      utgstPaise: 0,
      igstPaise: 0,
      totalPaise: 3_420,
      attachmentId: 'file',
    });
    expect(invoiceOf({ lines: lines.map((line) => ({ ...line, gstRate: 5 })) }).gstRate).to.equal(5);
  });

  it('must add up to the payable amount, at known rates, in place of one rate', () => {
    expect(whyRefused(() => invoiceOf({ lines: lines.slice(1) }))).to.equal('INVALID INVALID_INPUT lines');
    expect(whyRefused(() => invoiceOf({ lines: [lines[0], { ...lines[1], gstRate: 7 }] }))).to.equal(
      'INVALID INVALID_INPUT lines.1.gstRate',
    );
    expect(whyRefused(() => invoiceOf({ gstRate: 5 }))).to.equal('INVALID INVALID_INPUT gstRate');
  });
});
