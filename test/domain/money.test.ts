import { expect } from 'chai';
import fc from 'fast-check';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { formatPaise, MAX_PAISE, toPaise, toRupees } from '../../src/domain/money.ts';
import { gstinError } from '../../src/domain/people/gstin.ts';
import { withGst } from '../../src/domain/settlement/gst.ts';
import { refusalFrom, SEEDED } from '../support/pure.ts';

describe('money', () => {
  it('takes every amount to JSON and back without changing a paisa', () => {
    const anyAmount = fc.oneof(fc.nat(100_000), fc.integer({ min: 0, max: MAX_PAISE }));
    fc.assert(
      fc.property(anyAmount, (paise) => toPaise(JSON.parse(JSON.stringify(toRupees(paise)))) === paise),
      { ...SEEDED, numRuns: 5_000 },
    );
  });

  it('refuses what it would have to round', () => {
    for (const amount of [10.999, 1.005, 0.1 + 0.2, -1, 1e13, 1e-7, NaN, '1e3', ''])
      expect(toPaise(amount), String(amount)).to.equal(null);
  });

  it('groups digits the Indian way', () => {
    expect(formatPaise(12_345_600)).to.equal('₹1,23,456.00');
  });
});

describe('GST', () => {
  const parties = (company, dealerGstin, dealerState = null) => ({
    companyGstin: inventedGstin(company, 1),
    dealerGstin,
    dealerState,
  });

  it('rounds each half up by itself, so that the halves are equal', () => {
    expect(withGst(100_050, 18, parties('KA', inventedGstin('KA', 2)))).to.include({
      cgstPaise: 9_005,
      sgstPaise: 9_005,
      igstPaise: 0,
      totalPaise: 118_060,
    });
  });

  it("goes by the dealer's GSTIN before its state", () => {
    expect(withGst(100_050, 18, parties('KA', inventedGstin('TN', 2), 'Karnataka'))).to.include({
      cgstPaise: 0,
      igstPaise: 18_009,
    });
  });

  it('levies UTGST in a union territory without a legislature, and SGST in Delhi', () => {
    expect(withGst(10_000, 18, parties('CH', null, 'Chandigarh'))).to.include({
      utgstPaise: 900,
      sgstPaise: 0,
    });
    expect(withGst(10_000, 18, parties('DL', null, 'Delhi'))).to.include({ utgstPaise: 0, sgstPaise: 900 });
  });

  it('refuses a dealer with neither GSTIN nor state', () => {
    expect(refusalFrom(() => withGst(100, 18, parties('KA', null))).code).to.equal('DEALER_STATE_UNKNOWN');
  });

  it('notices any one wrong digit of a GSTIN', () => {
    // The example that descriptions of the check digit commonly use.
    const gstin = '27AAPFU0939F1ZV';
    expect(gstinError(gstin)).to.equal(null);
    for (const position of [0, 1, 7, 8, 9, 10]) {
      expect(
        gstinError([...gstin].with(position, String((Number(gstin[position]) + 1) % 10)).join('')),
      ).to.include('check digit');
    }
  });
});
