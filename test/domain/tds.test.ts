import { expect } from 'chai';
import fc from 'fast-check';
import { taxedValueOf, tdsOf, withholdingFor } from '../../src/domain/payments/tds.ts';
import { SEEDED } from '../support/pure.ts';

const RULES = {
  rate: 2,
  individualRate: 1,
  noPanRate: 20,
  singleOverPaise: 30_000_00,
  yearOverPaise: 100_000_00,
};
const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** Pays one taxpayer again and again. Amounts are rupees. */
function taxpayer(pan = 'ZZZCZ0001Z', rules = RULES) {
  const standing = new Set();
  function pay(rupees, financialYear = '2026-27') {
    const invoices = [rupees]
      .flat()
      .map((value) => ({ financialYear, taxableValuePaise: Math.round(value * 100) }));
    const grossPaise = total(invoices.map(({ taxableValuePaise }) => taxableValuePaise));
    const history = {
      invoices: [...standing].flatMap((each) => each.invoices),
      taxed: [...standing].flatMap((each) => each.withholding.years),
    };
    const withholding = withholdingFor(rules, pan, { invoices, grossPaise }, history);
    const payment = {
      invoices,
      grossPaise,
      withholding,
      tds: tdsOf(withholding) / 100,
      fail: () => standing.delete(payment),
    };
    standing.add(payment);
    return payment;
  }
  return { pay, standing };
}

describe('TDS', () => {
  it('has its rate from the PAN', () => {
    expect(
      ['ZZZCZ0001Z', 'ZZZPZ0001Z', 'ZZZHZ0001Z', null].map((pan) => taxpayer(pan).pay(50_000).tds),
    ).to.deep.equal([1_000, 500, 500, 10_000]);
    expect([tdsOf(null), taxpayer(null, { ...RULES, noPanRate: 0 }).pay(50_000).tds]).to.deep.equal([0, 0]);
  });

  it('is on each invoice above the single threshold, rounded half up to the rupee for the payment', () => {
    expect(
      [30_000, 30_024.99, 30_025, [30_000, 40_000], [30_013, 30_013]].map(
        (value) => taxpayer().pay(value).tds,
      ),
    ).to.deep.equal([0, 600, 601, 800, 1_201]);
  });

  it('catches up once the year passes its threshold, and starts afresh in the next year', () => {
    const { pay } = taxpayer();
    expect([40_000, 30_000, 30_000, 5_000, 1_000].map((value) => pay(value).tds)).to.deep.equal([
      800, 0, 0, 1_300, 20,
    ]);
    expect([30_000, 40_000].map((value) => pay(value, '2027-28').tds)).to.deep.equal([0, 800]);
  });

  it('never exceeds its payment, and takes the rest from the next', () => {
    const { pay } = taxpayer(null);
    expect([[25_000, 25_000, 25_000, 25_000], 500.5, 30_000].map((value) => pay(value).tds)).to.deep.equal([
      0, 500, 25_600,
    ]);
  });

  it('is not taken again from an invoice that was caught up on while its payment failed', () => {
    const { pay } = taxpayer();
    const first = pay(25_000);
    expect(pay(80_000).tds).to.equal(2_100);
    first.fail();
    expect(pay(25_000).tds).to.equal(0);
  });

  it('ends on the whole year exactly once, whichever payments fail and are repeated', () => {
    const steps = fc.array(
      fc.record({ rupees: fc.integer({ min: 5_000, max: 60_000 }), failing: fc.option(fc.nat()) }),
      { maxLength: 12 },
    );
    fc.assert(
      fc.property(steps, (list) => {
        const { pay, standing } = taxpayer();
        const owed = [];
        for (const { rupees, failing } of list) {
          pay(rupees);
          const failed = failing === null ? undefined : [...standing][failing % standing.size];
          if (failed?.fail()) owed.push(failed.grossPaise / 100);
        }
        for (const rupees of [...owed, 100_001]) pay(rupees);
        const taxed = total([...standing].map(({ withholding }) => taxedValueOf(withholding)));
        expect(taxed).to.equal(100 * (total(list.map(({ rupees }) => rupees)) + 100_001));
      }),
      SEEDED,
    );
  });
});
