import { expect } from 'chai';
import { seeded } from '../../scripts/samples/random.ts';
import { newTaxpayer } from '../../src/domain/tax/taxpayer.ts';
import { upgradePayment, upgradeTaxpayer } from '../../src/domain/tax/upgrade.ts';
import { shortOf, withhold } from '../../src/domain/tax/withholding.ts';
import { SEEDED } from '../support/pure.ts';

const RULES = {
  rate: 2,
  individualRate: 1,
  noPanRate: 20,
  singleOverPaise: 30_000_00,
  yearOverPaise: 100_000_00,
};
const [YEAR, DAY] = ['2030-31', '2031-03-31'];
const total = (rows, field) => rows.reduce((sum, row) => sum + (row?.[field] ?? 0), 0);
const standingOf = ({ invoices }) => invoices.filter(({ isReversed }) => !isReversed);
const taxStands = (payment) =>
  payment.status !== 'FAILED' && total(standingOf(payment), 'totalPaise') >= payment.tdsPaise;

const invoiceOf = (requestId, paise) => ({
  requestId,
  invoiceDate: DAY,
  bookedOn: DAY,
  financialYear: YEAR,
  taxableValuePaise: paise,
  totalPaise: paise,
  recordedAt: new Date(requestId),
});

/** One taxpayer's year, taxed at payment as format 4 did it. */
class EarlierYear {
  payments = [];
  byHand = [];

  constructor(pan, rupees) {
    this.pan = pan;
    this.rate = pan ? RULES.rate : RULES.noPanRate;
    this.invoices = rupees.map((value, position) => invoiceOf(position, Math.round(100 * value)));
  }

  get settled() {
    return [...this.payments.flatMap(standingOf), ...this.byHand];
  }

  get unpaid() {
    return this.invoices.filter(
      ({ requestId }) => !this.settled.some((each) => each.requestId === requestId),
    );
  }

  pay(own, status) {
    const grossPaise = total(own, 'totalPaise');
    const yearPaise = total([...this.settled, ...own], 'taxableValuePaise');
    const taxed = total(
      this.payments.filter(taxStands).map(({ withholding }) => withholding.years[0]),
      'taxedPaise',
    );
    const untaxed = Math.max(0, yearPaise - taxed);
    const large = total(
      own.filter((each) => each.taxableValuePaise > RULES.singleOverPaise),
      'taxableValuePaise',
    );
    const room = Math.floor((10_000 * Math.floor(grossPaise / 100)) / this.rate);
    const taxedPaise = Math.min(yearPaise > RULES.yearOverPaise ? untaxed : large, untaxed, room);
    const payment = {
      status,
      invoices: own.map((each) => ({ ...each, isReversed: false })),
      tdsPaise: 100 * Math.round((taxedPaise * this.rate) / 10_000),
      withholding: { pan: this.pan, ratePercent: this.rate, years: [{ financialYear: YEAR, taxedPaise }] },
    };
    this.payments.push(payment);
    return payment;
  }

  reverse(payment, invoices) {
    for (const invoice of invoices) invoice.isReversed = true;
    if (standingOf(payment).length === 0) payment.status = 'FAILED';
  }

  upgrade() {
    const paid = [
      ...this.payments.filter(({ status }) => status === 'PAID').flatMap(standingOf),
      ...this.byHand,
    ];
    const invoices = this.invoices.map((invoice) => ({
      requestId: invoice.requestId,
      dealerId: 'A',
      invoice,
      isSettled: paid.some(({ requestId }) => requestId === invoice.requestId),
    }));
    return upgradeTaxpayer(newTaxpayer('A', this.pan), invoices, this.payments, {
      rules: RULES,
      taxYear: YEAR,
    });
  }
}

describe('the tax of data from before format 5', () => {
  const taxesOf = (year) => {
    const { taxes } = year.upgrade();
    return year.invoices.map(({ requestId }) => (taxes.get(requestId).tds?.tdsPaise ?? 0) / 100);
  };

  it('goes to the invoices that a payment taxed, and is worked out for the unpaid ones', () => {
    const year = new EarlierYear('ZZZCZ9001Z', [40_000, 10_000, 35_000, 31_000, 20_000]);
    year.pay(year.invoices.slice(0, 3), 'PAID');
    expect(taxesOf(year)).to.deep.equal([800, 0, 700, 820, 400]);
    const { taxes } = year.upgrade();
    expect([0, 3].map((id) => taxes.get(id).tds.isBookedByPayment)).to.deep.equal([true, undefined]);
  });

  it('is made good for an invoice that was settled by hand, by the next one', () => {
    const year = new EarlierYear('ZZZCZ9001Z', [40_000, 1_000]);
    year.byHand.push(year.invoices[0]);
    expect(taxesOf(year)).to.deep.equal([0, 800]);
  });

  it('ends on each invoice exactly once, whatever was paid, pending, returned, voided or settled by hand', () => {
    const random = seeded(SEEDED.seed);
    for (let history = 0; history < 1_000; history++) {
      const values = Array.from(
        { length: random.integer(1, 9) },
        () => random.integer(100, random.pick([500_00, 60_000_00])) / 100,
      );
      const year = new EarlierYear(random.pick(['ZZZCZ9001Z', null]), values);
      for (let steps = random.integer(0, 7); steps > 0; steps--) {
        const some = year.unpaid.filter(() => random.next() < 0.4);
        const payment = random.pick(year.payments.filter(({ status }) => status !== 'FAILED'));
        const step = random.pick(['pay', 'pay', 'pay', 'byHand', 'fail', 'voidNote', 'voidInvoice']);
        if (step === 'pay' && some.length > 0) year.pay(some, random.pick(['PAID', 'PAID', 'PENDING']));
        if (step === 'byHand') year.byHand.push(...some);
        if (step === 'fail' && payment) year.reverse(payment, payment.invoices);
        if (step === 'voidNote' && payment?.status === 'PAID')
          year.reverse(payment, [random.pick(standingOf(payment))]);
        if (step === 'voidInvoice') year.invoices = year.invoices.filter((each) => each !== some[0]);
      }
      const { taxpayer, taxes } = year.upgrade();
      const told = `history ${history}`;
      for (const earlier of year.payments) {
        const { invoices, tdsPaise } = upgradePayment(earlier, RULES);
        expect(total(invoices, 'tdsPaise'), told).to.equal(tdsPaise);
        for (const each of standingOf({ invoices }))
          expect(each.tdsPaise, told)
            .to.equal(taxes.get(each.requestId).tds?.tdsPaise ?? 0)
            .and.be.at.most(each.totalPaise);
      }
      // A last, large invoice makes the whole year taxable, and has room for whatever is short or over.
      const last = invoiceOf(-1, 1_000_000_00);
      const after = withhold(taxpayer, 'A', last, RULES);
      const carried = total(
        [...taxes.values(), after].map(({ tds }) => tds),
        'tdsPaise',
      );
      const value = total([...year.invoices, last], 'taxableValuePaise');
      expect([carried, shortOf(after.taxpayer)], told).to.deep.equal([
        100 * Math.round((value * year.rate) / 10_000),
        0,
      ]);
    }
  });
});
