import { expect } from 'chai';
import { seeded } from '../../scripts/samples/random.ts';
import { appliedRateOf, deducteeCodeOf, reasonCodeOf } from '../../src/domain/registers/tds.ts';
import {
  certificateWarnings,
  moveDealer,
  newTaxpayer,
  withImported,
  withRatesFixed,
} from '../../src/domain/tax/taxpayer.ts';
import { ruleWarnings, taxYearOf } from '../../src/domain/tax/tds.ts';
import { shortOf, withhold, withoutInvoice } from '../../src/domain/tax/withholding.ts';
import { SEEDED } from '../support/pure.ts';
import * as model from '../support/tax-model.ts';

const RULES = {
  rate: 2,
  individualRate: 1,
  noPanRate: 20,
  singleOverPaise: 30_000_00,
  yearOverPaise: 100_000_00,
};
const [COMPANY, PERSON] = model.PANS;
const [MARCH, APRIL] = ['2031-03-31', '2031-04-01'];

/** Keeps the taxpayers as the store does, and takes the steps of the model's histories. */
class Product {
  taxpayers = {};
  invoices = {};

  constructor(pans, rules) {
    Object.assign(this, { pans: { ...pans }, current: rules });
  }

  of(dealer) {
    const blank = newTaxpayer(dealer, this.pans[dealer]);
    return this.taxpayers[blank.taxpayerId] ?? blank;
  }

  keep(taxpayer) {
    this.taxpayers[taxpayer.taxpayerId] = taxpayer;
  }

  invoice({ id, dealer, day, value, gross }) {
    const invoice = { invoiceDate: day, bookedOn: day, taxableValuePaise: value, totalPaise: gross };
    const { taxpayer, ...tax } = withhold(this.of(dealer), dealer, invoice, this.current);
    this.keep(taxpayer);
    this.invoices[id] = { dealer, ...tax };
    return tax.tds;
  }

  void({ id }) {
    const { dealer, ...tax } = this.invoices[id];
    this.keep(withoutInvoice(this.of(dealer), dealer, tax));
  }

  rules({ rules: { singleOver, yearOver, ...rates } }) {
    this.current = { ...rates, singleOverPaise: singleOver, yearOverPaise: yearOver };
  }

  certificates({ dealer, certificates }) {
    const stored = certificates.map(({ rate, limit, ...days }) => ({
      ...days,
      ratePercent: rate,
      limitPaise: limit,
    }));
    this.keep({ ...this.of(dealer), certificates: stored });
  }

  pan({ dealer, pan }) {
    if (pan === this.pans[dealer]) return;
    const from = this.of(dealer);
    this.pans[dealer] = pan;
    for (const moved of moveDealer(dealer, from, this.of(dealer)))
      this.keep(withRatesFixed(moved, this.current));
  }

  import({ dealer, day, value }) {
    const imported = { dealerId: dealer, taxYear: taxYearOf(day), valuePaise: value };
    this.keep(withRatesFixed(withImported(this.of(dealer), imported), this.current));
  }
}

/** One dealer's invoices, in rupees and without GST. Each is known by its position. */
function dealerWith(pan = COMPANY, rules = RULES) {
  const product = new Product({ A: pan }, rules);
  let id = 0;
  const deduct = (rupees, day = MARCH) => {
    const value = Math.round(100 * rupees);
    return product.invoice({ id: id++, dealer: 'A', day, value, gross: value });
  };
  const taxes = (values, day) => values.map((rupees) => deduct(rupees, day).tdsPaise / 100);
  return { product, deduct, taxes };
}

describe('TDS', () => {
  it('has its rate and its codes from the PAN', () => {
    const rules = { ...RULES, section: 'S', paymentCode: '24', individualPaymentCode: '23' };
    const rows = [...model.PANS, null].map((pan) => dealerWith(pan, rules).deduct(50_000));
    expect(
      rows.map((tds) =>
        [tds.tdsPaise / 100, tds.section, tds.paymentCode, deducteeCodeOf(tds), reasonCodeOf(tds)].join(),
      ),
    ).to.deep.equal(['1000,S,24,01,', '500,S,23,02,', '500,S,23,02,', '10000,S,24,02,C']);
    expect(dealerWith(PERSON, { ...RULES, paymentCode: '24' }).deduct(1)).to.include({
      section: null,
      paymentCode: '24',
    });
  });

  it('is on an invoice above the single threshold, and is rounded half up once for the year', () => {
    expect([30_000, 30_024.99, 30_025].flatMap((value) => dealerWith().taxes([value]))).to.deep.equal([
      0, 600, 601,
    ]);
    expect(dealerWith().taxes([30_013, 30_013])).to.deep.equal([600, 601]);
  });

  it('catches up once the year passes its threshold, and starts afresh in April', () => {
    const { deduct, taxes } = dealerWith();
    const rows = [40_000, 30_000, 30_000, 5_000, 1_000].map((value) => deduct(value));
    expect(
      rows.map((tds) =>
        [tds.tdsPaise / 100, tds.taxedPaise / 100, appliedRateOf(tds), reasonCodeOf(tds)].join(),
      ),
    ).to.deep.equal(['800,40000,2,', '0,0,0,Y', '0,0,0,Y', '1300,65000,2,', '20,1000,2,']);
    expect(taxes([30_000, 40_000], APRIL)).to.deep.equal([0, 800]);
  });

  it("never exceeds its invoice, and takes the rest from the next, also after the year's end", () => {
    const { deduct, taxes } = dealerWith(null);
    taxes([25_000, 25_000, 25_000, 25_000]);
    expect(deduct(500.5)).to.include({ tdsPaise: 500_00, taxedPaise: 2_500_01 });
    expect(deduct(30_000, APRIL)).to.include({
      tdsPaise: 19_600_00,
      taxedPaise: 98_000_49,
      reason: 'NO_PAN',
    });
  });

  it('sets what a void leaves over against the next invoice', () => {
    const { product, taxes } = dealerWith();
    expect(taxes([30_000, 30_000, 30_000, 20_000])).to.deep.equal([0, 0, 0, 2_200]);
    product.void({ id: 0 });
    expect([shortOf(product.of('A')), ...taxes([31_000, 40_000], APRIL)]).to.deep.equal([-2_200_00, 0, 0]);
    expect(taxes([40_000], APRIL)).to.deep.equal([20]);
  });

  it('keeps the rate of the day on which an invoice first became taxable', () => {
    const { product, taxes } = dealerWith();
    taxes([50_000, 30_000]);
    product.current = { ...RULES, rate: 10 };
    expect(taxes([30_000])).to.deep.equal([6_000]);
  });

  it('counts an invoice from before the rules towards the threshold', () => {
    const { product, deduct, taxes } = dealerWith(COMPANY, null);
    expect(deduct(90_000)).to.equal(null);
    product.current = RULES;
    expect(taxes([10_000, 10_000])).to.deep.equal([0, 2_200]);
  });

  it('follows a certificate within its days and up to its limit', () => {
    const { product, deduct } = dealerWith();
    product.certificates({
      dealer: 'A',
      certificates: [{ number: 'C1', rate: 0.5, limit: 60_000_00, from: MARCH, to: MARCH }],
    });
    const rows = ['2031-03-30', APRIL, MARCH, MARCH, MARCH].map((day) => deduct(40_000, day));
    expect(
      rows.map((tds) =>
        [tds.tdsPaise / 100, tds.ratePercent, tds.certificateNumber, reasonCodeOf(tds)].join(),
      ),
    ).to.deep.equal(['800,2,,', '800,2,,', '200,0.5,C1,A', '500,1.25,C1,A', '800,2,,']);
  });

  it('warns of swapped thresholds, and of a certificate that is not lower or runs into another year', () => {
    expect(
      [100_000_00, 100_000_01].map((singleOverPaise) => ruleWarnings({ ...RULES, singleOverPaise }).length),
    ).to.deep.equal([0, 1]);
    const warnings = (fields, rules = RULES) =>
      certificateWarnings(
        {
          pan: PERSON,
          certificates: [{ number: 'C1', ratePercent: 0.99, from: MARCH, to: MARCH, ...fields }],
        },
        rules,
      ).join();
    expect([warnings({}), warnings({ ratePercent: 5 }, null)]).to.deep.equal(['', '']);
    expect(warnings({ ratePercent: 1, to: APRIL })).to.match(
      /C1 runs past 31 March.*C1 is not below the usual 1%/,
    );
  });

  it('agrees with a plain model through voids, imports, certificates, and changes of PAN, rules and year', () => {
    const random = seeded(SEEDED.seed);
    const seen = new Set();
    for (let history = 0; history < 1_000; history++) {
      const pans = { A: COMPANY, B: COMPANY, C: null };
      const [books, product] = [model.newBooks(pans), new Product(pans, null)];
      const steps = [];
      for (let id = 0; id < 30; id++) {
        const step = model.inventStep(books, random, id);
        if (step.kind === 'invoice') step.gross = Math.round(step.value * random.pick([1, 1.18]));
        steps.push(step);
        const tds = product[step.kind](step);
        const tax =
          step.kind === 'invoice' ? model.book(books, step) : void model.STEPS[step.kind](books, step);
        const shorts = Object.keys(pans).map((dealer) => model.shortOf(books, dealer));
        const ours = [
          tds?.tdsPaise ?? 0,
          ...Object.keys(pans).map((dealer) => shortOf(product.of(dealer))),
        ].join();
        if (ours !== [tax ?? 0, ...shorts].join())
          expect.fail(
            `The tax and what is short are ${ours}, not ${[tax, ...shorts]}, after ${JSON.stringify(steps)}`,
          );
        seen.add(step.kind).add(tds?.reason);
        for (const short of shorts)
          if (short !== 0) seen.add(`${short > 0 ? 'short' : 'over'} after ${step.kind}`);
      }
    }
    expect([...seen]).to.include.members([
      ...Object.keys(model.STEPS),
      'BELOW_THRESHOLD',
      'CERTIFICATE',
      'NO_PAN',
      'short after invoice',
      'over after invoice',
    ]);
  });
});
