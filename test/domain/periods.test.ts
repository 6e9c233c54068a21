import { expect } from 'chai';
import { seeded } from '../../scripts/samples/random.ts';
import { bookingDayOf, lateBookingWarnings } from '../../src/domain/journal/booking-day.ts';
import { inOpenPeriod, reversalOf, reversedIdOf } from '../../src/domain/journal/vouchers.ts';
import { accrualOn, bookAccrual } from '../../src/domain/periods/accruals.ts';
import { afterDay, closedThroughOf, closePeriod, reopenPeriod } from '../../src/domain/periods/period.ts';
import { signed } from '../support/payments.ts';

const [FEBRUARY, MARCH, APRIL] = ['2031-02-28', '2031-03-31', '2031-04-30'];
const now = new Date(1);

const codeOf = (attempt) => {
  try {
    attempt();
    return null;
  } catch ({ refusal }) {
    return refusal.code;
  }
};

describe('the day of booking', () => {
  it('is the date, or the first open day', () => {
    expect(bookingDayOf(MARCH, null)).to.equal(MARCH);
    for (const date of [FEBRUARY, MARCH, '2031-04-01'])
      expect(bookingDayOf(date, MARCH)).to.equal('2031-04-01');
    expect(bookingDayOf(APRIL, MARCH)).to.equal(APRIL);
    expect(lateBookingWarnings('it', MARCH, MARCH)).to.deep.equal([]);
    expect(lateBookingWarnings('it', MARCH, '2031-04-01')).to.deep.equal([
      'The books are closed for 31 Mar 2031, so it is booked on 1 Apr 2031.',
    ]);
  });

  it('is never before that of the voucher that is reversed', () => {
    const paid = {
      voucherId: 'PAY-R1',
      kind: 'PAYMENT',
      date: FEBRUARY,
      bookedOn: FEBRUARY,
      bills: [],
      lines: [],
    };
    const reversal = reversalOf(paid, MARCH, '12');
    expect([paid, reversal, reversalOf(paid, MARCH)].map(reversedIdOf)).to.deep.equal([
      null,
      'PAY-R1',
      'PAY-R1',
    ]);
    expect(inOpenPeriod(reversal, null, APRIL)).to.include({ date: MARCH, bookedOn: APRIL });
    expect(inOpenPeriod(reversal, null, FEBRUARY)).to.include({ bookedOn: MARCH });
    expect(inOpenPeriod(reversal, APRIL)).to.include({ date: MARCH, bookedOn: '2031-05-01' });
  });
});

describe('a period', () => {
  const close = (latest, through, earlierEnds = []) =>
    closePeriod(latest, { through, today: '2031-05-01', earlierEnds }, signed('finance'));
  const reopen = (latest, through) => reopenPeriod(latest, { through, reason: 'Late' }, signed('admin'));
  const february = afterDay(close(null, FEBRUARY), FEBRUARY, now);

  it('is closed only once it is over, and in order', () => {
    expect(codeOf(() => close(null, '2031-05-01'))).to.equal('INVALID_INPUT');
    expect(codeOf(() => close(february, FEBRUARY))).to.equal('ALREADY_CLOSED');
    expect(codeOf(() => close(close(february, MARCH), APRIL))).to.equal('CLOSE_UNDER_WAY');
  });

  it('counts as closed when the accruals of each reopened month are up to date too', () => {
    const begun = close(february, APRIL, [APRIL, FEBRUARY, '2031-05-31', MARCH]);
    expect(begun).to.deep.include({ sequence: 2, accrualDays: [MARCH, APRIL] });
    const half = afterDay(begun, MARCH, now);
    const done = afterDay(half, APRIL, now);
    const stages = [begun, half, done];
    expect(stages.map(({ progress }) => progress?.day)).to.deep.equal([MARCH, APRIL, undefined]);
    expect([null, ...stages].map(closedThroughOf)).to.deep.equal([null, FEBRUARY, FEBRUARY, APRIL]);
  });

  it('is reopened from its end, and as a whole while its close is under way', () => {
    expect(reopen(february, null)).to.include({ kind: 'REOPEN', earlierThrough: FEBRUARY, through: null });
    for (const latest of [null, reopen(february, null)])
      expect(codeOf(() => reopen(latest, null))).to.equal('NOT_CLOSED');
    expect(codeOf(() => reopen(february, FEBRUARY))).to.equal('INVALID_INPUT');
    const begun = close(february, APRIL);
    expect([MARCH, FEBRUARY, null].map((day) => codeOf(() => reopen(begun, day)))).to.deep.equal([
      'CLOSE_UNDER_WAY',
      null,
      null,
    ]);
  });
});

describe('an accrual', () => {
  const claim = { requestId: 'id', requestNumber: 'REQ-1', approvedOn: MARCH, amountPaise: 500 };
  const invoice = (bookedOn, kind = 'INVOICE') => ({ kind, bookedOn, invoice: {} });

  for (const [what, isDue, fields, vouchers] of [
    ['approved on the last day', true, {}, []],
    ['approved later', false, { approvedOn: '2031-04-01' }, []],
    ['with nothing to pay', false, { amountPaise: 0 }, []],
    ['withdrawn on the last day', false, { withdrawnOn: MARCH }, []],
    ['withdrawn later', true, { withdrawnOn: '2031-04-01' }, []],
    ['invoiced on the last day', false, {}, [invoice(MARCH)]],
    ['invoiced later', true, {}, [invoice('2031-04-01')]],
    ['whose invoice was voided in time', true, {}, [invoice(FEBRUARY), invoice(MARCH, 'REVERSAL')]],
    ['whose invoice was voided later', false, {}, [invoice(MARCH), invoice(APRIL, 'REVERSAL')]],
    ['that was accrued before', true, {}, [{ kind: 'ACCRUAL', bookedOn: FEBRUARY, invoice: null }]],
  ])
    it(`is ${isDue ? 'due' : 'not due'} for a claim ${what}`, () => {
      expect(accrualOn(MARCH, { ...claim, withdrawnOn: null, ...fields }, vouchers)).to.deep.equal(
        isDue ? claim : null,
      );
    });

  it('leaves what is due on its day and nothing on the next, however often it is closed again', () => {
    const random = seeded(1);
    const vouchers = [];
    const balance = (account, day) =>
      vouchers
        .filter(({ bookedOn }) => bookedOn <= day)
        .flatMap(({ lines }) => lines.filter((line) => line.account === account))
        .reduce((total, { amountPaise }) => total + amountPaise, 0);
    let booked;
    for (let round = 0; round < 100; round++) {
      const amountPaise = random.pick([0, 500, 700]);
      const booking = bookAccrual(MARCH, amountPaise ? { ...claim, amountPaise } : undefined, booked);
      expect(booking === null).to.equal(amountPaise === (booked?.amountPaise ?? 0));
      booked = booking?.accrual ?? booked;
      vouchers.push(...(booking?.vouchers ?? []));
      expect([balance('expense', MARCH), 0 - balance('accruals', MARCH)]).to.deep.equal([
        amountPaise,
        amountPaise,
      ]);
      expect([balance('expense', '2031-04-01'), balance('accruals', '2031-04-01')]).to.deep.equal([0, 0]);
    }
    expect(new Set(vouchers.map(({ voucherId }) => voucherId)).size).to.equal(vouchers.length);
  });
});
