import { expect } from 'chai';
import fc from 'fast-check';
import { JOURNAL_ACCOUNTS } from '../../models/vocabulary.ts';
import { ledgerEntriesOf, owedPaiseOf, turnoverOf } from '../../src/domain/journal/ledger-entries.ts';

const voucherOf = (amounts, fields) => ({
  kind: 'OF_A_LATER_RELEASE',
  invoice: null,
  bills: [],
  lines: Object.entries(amounts).map(([account, amountPaise]) => ({ account, amountPaise })),
  ...fields,
});

describe("a dealer's ledger", () => {
  it("holds any voucher with a line on the dealer's account, and an invoice that tax took whole", () => {
    expect(owedPaiseOf(voucherOf({ dealer: 500, expense: -500 }))).to.equal(-500);
    expect(owedPaiseOf(voucherOf({ expense: 500, bank: -500 }))).to.equal(null);
    const taxed = voucherOf({ expense: 500, tds: -500 }, { invoice: { invoiceNumber: 'A' } });
    expect(owedPaiseOf(taxed)).to.equal(0);
    expect(ledgerEntriesOf([taxed], 7, new Map())[0]).to.deep.include({
      bills: [{ invoiceNumber: 'A', amountPaise: 0 }],
      invoiceTotalPaise: 500,
      tdsPaise: 500,
      balancePaise: 7,
    });
  });

  it('runs from its opening balance by its credits and debits', () => {
    const paise = fc.integer({ min: -1e9, max: 1e9 });
    const amounts = fc.dictionary(fc.constantFrom(...JOURNAL_ACCOUNTS), paise);
    fc.assert(
      fc.property(paise, fc.array(amounts, { minLength: 1 }), (opening, all) => {
        const entries = ledgerEntriesOf(
          all.map((each) => voucherOf(each)),
          opening,
          new Map(),
        );
        const closing = all.reduce((balance, { dealer = 0 }) => balance - dealer, opening);
        const { debitPaise, creditPaise } = turnoverOf(entries);
        expect([entries.at(-1).balancePaise, opening + creditPaise - debitPaise]).to.eql([closing, closing]);
      }),
      { seed: 1 },
    );
  });
});
